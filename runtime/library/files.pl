:- module(files, [can_open_file/2, chdir/1]).

% Older predicates on files.

%! can_open_file(+File, +Mode): File could be opened to read, write, append or do both.
can_open_file(File, Mode) :-
    ( Mode == both -> access_file(File, read), access_file(File, write) ; access_file(File, Mode) ).

%! chdir(+Directory): Makes Directory the working directory.
chdir(Directory) :-
    absolute_file_name(Directory, Path),
    working_directory(_, Path).
