:- module(filesex,
          [ directory_member/3, copy_directory/2, delete_directory_contents/1, relative_file_name/3,
            chmod/2, set_time_file/3
          ]).

child(Directory, Name, Path) :-
    directory_files(Directory, Unsorted),
    sort(Unsorted, Names),
    member(Name, Names),
    Name \== '.',
    Name \== '..',
    directory_file_path(Directory, Name, Path).

%! directory_member(+Directory, -Path, +Options): Enumerates the entries of Directory, with recursive(true), extensions(List), matches(Pattern), exclude(Pattern), exclude_directory(Pattern), follow_links(false), access(Mode), hidden(false), file_errors(warning|error|fail) and file_type(directory|regular).
directory_member(Directory, Path, Options) :-
    member_below([Directory], Path, Options).

% A link that leads back to one of the directories above is not followed.
member_below([Directory|Above], Path, Options) :-
    option(file_errors(Reaction), Options, warning),
    catch(child(Directory, Name, Child), error(Formal, Context), unreadable(Reaction, error(Formal, Context))),
    \+ ( option(hidden(false), Options), sub_atom(Name, 0, _, _, '.') ),
    \+ ( option(follow_links(false), Options), read_link(Child, _, _) ),
    (   forall(member(Option, Options), admits(Option, Name, Child)),
        Path = Child
    ;   option(recursive(true), Options),
        exists_directory(Child),
        \+ ( option(exclude_directory(Pattern), Options), wildcard_match(Pattern, Name) ),
        \+ ( read_link(Child, _, _), member(Outer, [Directory|Above]), same_file(Outer, Child) ),
        member_below([Child, Directory|Above], Path, Options)
    ).

unreadable(error, Error) :- throw(Error).
unreadable(warning, Error) :- print_message(warning, Error), fail.

admits(Name=Value, Entry, Path) :- !,
    Option =.. [Name, Value],
    admits(Option, Entry, Path).
admits(access(Mode), _, Path) :- !,
    access_file(Path, Mode).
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

%! relative_file_name(?Path, +Neighbour, ?Relative): Relative leads to Path from the directory of the file Neighbour.
relative_file_name(Path, Neighbour, Relative) :-
    var(Path),
    !,
    file_directory_name(Neighbour, Directory),
    directory_file_path(Directory, Relative, Joined),
    absolute_file_name(Joined, Path).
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

%! chmod(+File, +Change): Change is Mode, +Mode or -Mode, where Mode is an integer, a name such as ugor, urw, x, suid, sgid or svtx, or Mode+Mode.
chmod(File, Change) :-
    must_be(ground, Change),
    (   Change = +Mode
    ->  mode_bits(Mode, Bits),
        '$file_status'(File, Old, _, _, _),
        New is Old \/ Bits
    ;   Change = -Mode
    ->  mode_bits(Mode, Bits),
        '$file_status'(File, Old, _, _, _),
        New is Old /\ \ Bits
    ;   mode_bits(Change, New)
    ),
    '$set_file_mode'(File, New).

mode_bits(Mode, Bits) :-
    (   integer(Mode)
    ->  Bits = Mode
    ;   Mode = Left + Right, acyclic_term(Mode)
    ->  mode_bits(Left, Some),
        mode_bits(Right, Others),
        Bits is Some \/ Others
    ;   memberchk(Mode-Bits, [suid-0o4000, sgid-0o2000, svtx-0o1000])
    ->  true
    ;   atom(Mode),
        atom_chars(Mode, Letters),
        append(Who, [Right|Rights], Letters),
        foldl(letter_bits([u-0o700, g-0o070, o-0o007]), Who, 0, Whose),
        foldl(letter_bits([r-0o444, w-0o222, x-0o111]), [Right|Rights], 0, Allowed)
    ->  ( Who == [] -> Bits is 0o700 /\ Allowed ; Bits is Whose /\ Allowed )
    ;   domain_error(posix_file_mode, Mode)
    ).

letter_bits(Table, Letter, Before, After) :-
    memberchk(Letter-Bits, Table),
    After is Before \/ Bits.

%! set_time_file(+File, ?Old, +New): Old asks for access(Stamp), modified(Stamp) or changed(Stamp). New sets the first two, to a stamp or now.
set_time_file(File, Old, New) :-
    must_be(list, New),
    '$file_status'(File, _, Accessed, Modified, Changed),
    Times = [access(Accessed), modified(Modified), changed(Changed)],
    ( var(Old) -> Old = Times ; subset(Old, Times) ),
    (   New == []
    ->  true
    ;   option(changed(_), New)
    ->  permission_error(set, ctime, File)
    ;   option(access(Access), New, Accessed),
        option(modified(Change), New, Modified),
        maplist(stamp, [Access, Change], [AccessStamp, ChangeStamp]),
        '$set_file_times'(File, AccessStamp, ChangeStamp)
    ).

stamp(Time, Stamp) :-
    ( Time == now -> get_time(Stamp) ; must_be(number, Time), Stamp = Time ).
