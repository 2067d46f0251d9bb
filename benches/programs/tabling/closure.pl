% Transitive closure of a cyclic graph, by left and by right recursion.

:- table left/2, right/2.
:- dynamic edge/2.

main :-
    forall(( between(0, 599, From), member(Factor, [1, 7, 31]) ),
           ( To is (From * Factor + 1) mod 600, assertz(edge(From, To)) )),
    aggregate_all(count, left(_, _), Left),
    aggregate_all(count, right(_, _), Right),
    print([Left, Right]), nl.

left(X, Y) :- edge(X, Y).
left(X, Y) :- left(X, Z), edge(Z, Y).

right(X, Y) :- edge(X, Y).
right(X, Y) :- edge(X, Z), right(Z, Y).
