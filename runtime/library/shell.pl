:- module(shell, [cd/0, cd/1, pwd/0, pushd/0, pushd/1, popd/0, dirs/0, ls/0, ls/1, mv/2, rm/1, shell/0]).

% A few commands of the shell, for use at the prompt.

:- dynamic pushed/1.

%! cd: Goes to the home directory.
cd :- cd(~).

%! cd(+Directory): Goes to Directory, which may hold ~ and wildcards.
cd(Directory) :-
    one_file(Directory, Path),
    chdir(Path).

one_file(Spec, Path) :-
    files(Spec, Paths),
    (   Paths = [Path]
    ->  true
    ;   Paths == []
    ->  existence_error(file, Spec)
    ;   domain_error(single_file, Spec)
    ).

files(Spec, Paths) :-
    must_be(ground, Spec),
    format(atom(Pattern), "~w", [Spec]),
    expand_file_name(Pattern, Paths).

%! pwd: Writes the working directory.
pwd :-
    working_directory(Here, Here),
    writeln(Here).

%! pushd: Swaps the working directory with the one that pushd/1 last left.
pushd :-
    once(retract(pushed(Directory))),
    pushd(Directory).

%! pushd(+Directory): As cd/1, and popd/0 comes back.
pushd(Directory) :-
    working_directory(Here, Here),
    cd(Directory),
    asserta(pushed(Here)).

%! popd: Goes to the directory that pushd/1 last left.
popd :-
    once(retract(pushed(Directory))),
    chdir(Directory).

%! dirs: Writes the working directory, and those that pushd/1 has left.
dirs :-
    working_directory(Here, Here),
    findall(Directory, pushed(Directory), Earlier),
    atomic_list_concat([Here|Earlier], ' ', Line),
    writeln(Line).

%! ls: Lists the working directory.
ls :- ls('.').

%! ls(+Pattern): Lists a directory, or the files that match Pattern.
ls(Pattern) :-
    files(Pattern, Paths),
    (   Paths = [Directory],
        exists_directory(Directory)
    ->  forall(directory_member(Directory, Path, [hidden(false)]), ( file_base_name(Path, Name), list(Path, Name) ))
    ;   forall(( member(Path, Paths), access_file(Path, exist) ), list(Path, Path))
    ).

list(Path, Name) :-
    ( exists_directory(Path) -> format("~w/~n", [Name]) ; writeln(Name) ).

%! mv(+From, +To): Renames the file From, or moves the files that match it into the directory To.
mv(From, To) :-
    one_file(To, Target),
    (   exists_directory(Target)
    ->  files(From, Paths),
        forall(member(Path, Paths),
               ( file_base_name(Path, Name), directory_file_path(Target, Name, New), rename_file(Path, New) ))
    ;   one_file(From, Path),
        rename_file(Path, Target)
    ).

%! rm(+File): Removes one file.
rm(File) :-
    one_file(File, Path),
    delete_file(Path).

%! shell: Runs the user's shell until it ends.
shell :- shell('exec "${SHELL:-sh}"').
