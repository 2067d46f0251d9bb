% Loads the program that the command line names, which no compiler has seen, and runs its main/0.

:- initialization(start, main).

start :-
    current_prolog_flag(argv, Arguments),
    last(Arguments, File),
    consult(File),
    Main = main,
    call(Main).
