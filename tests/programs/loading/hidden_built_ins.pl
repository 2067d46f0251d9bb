% A consulted file may take any name that the standard does not define, also one that is compiled in line.
:- include('parts/plugins.inc').
:- initialization(main).
facts([A, B, C, D]) :- between(a, b, A), name(a, B), plus(x, y, C), ignore(D).
main :-
    plug('names.pl', [between(a, b, c), name(a, morning), plus(x, y, z), ignore(me)]),
    facts(Facts), print(Facts), nl,
    plug('forall.pl', [(forall(_, _) :- writeln(mine))]), forall(fail, true).
