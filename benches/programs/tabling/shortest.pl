% Shortest paths from a few cells of a weighted grid, with the answer mode min.

:- table distance(_, _, min).

main :-
    findall(Total, ( between(1, 12, N), Start is N * 311, aggregate_all(sum(D), distance(Start, _, D), Total) ), Totals),
    print(Totals), nl.

distance(Start, Start, 0).
distance(Start, Cell, Distance) :-
    distance(Start, Previous, Before),
    neighbour(Previous, Cell),
    Distance is Before + (Previous * 7 + Cell * 13) mod 10 + 1.

neighbour(Cell, Next) :- Cell mod 100 > 0, Next is Cell - 1.
neighbour(Cell, Next) :- Cell mod 100 < 99, Next is Cell + 1.
neighbour(Cell, Next) :- Cell >= 100, Next is Cell - 100.
neighbour(Cell, Next) :- Cell < 9900, Next is Cell + 100.
