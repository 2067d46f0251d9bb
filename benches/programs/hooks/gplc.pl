% What the classic programs ask of a system. This file serves GNU Prolog.
% The argument of the command is the number of iterations.

get_count(Count) :-
    argument_list([Argument]),
    number_atom(Count, Argument).

get_cpu_time(Milliseconds) :-
    statistics(runtime, [Milliseconds, _]).

:- initialization(q).
