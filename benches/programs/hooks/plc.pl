% What the classic programs ask of a system. This file serves plc and SWI-Prolog.
% The last argument of the command is the number of iterations.

get_count(Count) :-
    current_prolog_flag(argv, Arguments),
    last(Arguments, Argument),
    atom_number(Argument, Count).

get_cpu_time(Milliseconds) :-
    statistics(runtime, [Milliseconds, _]).

:- initialization(q, main).
