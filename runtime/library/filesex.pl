:- module(filesex,
          [directory_member/3, copy_directory/2, delete_directory_contents/1, relative_file_name/3]).

child(Directory, Name, Path) :-
    directory_files(Directory, Unsorted),
    sort(Unsorted, Names),
    member(Name, Names),
    Name \== '.',
    Name \== '..',
    directory_file_path(Directory, Name, Path).

%! directory_member(+Directory, -Path, +Options): Enumerates the entries of Directory, with recursive(true), extensions(List), matches(Pattern), exclude(Pattern), hidden(false) and file_type(directory|regular).
directory_member(Directory, Path, Options) :-
    child(Directory, Name, Child),
    \+ ( option(hidden(false), Options), sub_atom(Name, 0, _, _, '.') ),
    (   forall(member(Option, Options), admits(Option, Name, Child)),
        Path = Child
    ;   option(recursive(true), Options),
        exists_directory(Child),
        directory_member(Child, Path, Options)
    ).

admits(extensions(Extensions), Name, _) :- !,
    file_name_extension(_, Extension, Name),
    memberchk(Extension, Extensions).
admits(matches(Pattern), Name, _) :- !,
    wildcard_match(Pattern, Name).
admits(exclude(Pattern), Name, _) :- !,
    \+ wildcard_match(Pattern, Name).
admits(file_type(Type), _, Path) :- !,
    ( Type == directory -> exists_directory(Path) ; exists_file(Path) ).
admits(_, _, _).

%! copy_directory(+From, +To): Copies the directory From, with all it holds, to To.
copy_directory(From, To) :-
    findall(Name-Source, child(From, Name, Source), Children),
    make_directory_path(To),
    forall(member(Name-Source, Children),
           (   directory_file_path(To, Name, Target),
               ( exists_directory(Source) -> copy_directory(Source, Target) ; copy_file(Source, Target) )
           )).

%! delete_directory_contents(+Directory): Deletes all that Directory holds; a link is removed, not followed.
delete_directory_contents(Directory) :-
    forall(child(Directory, _, Path),
           catch(delete_file(Path),
                 error(Formal, Context),
                 (   exists_directory(Path)
                 ->  delete_directory_and_contents(Path)
                 ;   throw(error(Formal, Context))
                 ))).

%! relative_file_name(+Path, +Neighbour, -Relative): Relative leads to Path from the directory of the file Neighbour.
relative_file_name(Path, Neighbour, Relative) :-
    file_directory_name(Neighbour, Directory),
    segments(Path, Target),
    segments(Directory, Start),
    route(Start, Target, Steps),
    atomic_list_concat(Steps, /, Relative).

segments(Path, Segments) :-
    absolute_file_name(Path, Absolute),
    atomic_list_concat(Parts, /, Absolute),
    delete(Parts, '', Segments).

route([], Target, Target).
route([Segment|Start], Target, Steps) :-
    (   Target = [Segment|Below]
    ->  route(Start, Below, Steps)
    ;   findall('..', member(_, [Segment|Start]), Up),
        append(Up, Target, Steps)
    ).
