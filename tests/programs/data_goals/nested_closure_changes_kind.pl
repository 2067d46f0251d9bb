main :- length([a], N), L = [N,N], G = maplist(setarg(2), [L], [foo]), call(G),
    ( sum(L, 0, S) -> writeln(S) ; writeln(no) ).
sum([], S, S).
sum([X|Xs], A, S) :- B is A+X, sum(Xs, B, S).
