:- use_module(library(dialect/hprolog)).

main :-
    list_difference_eq([X, a, Y, X], [X, b], Rest),
    intersect_eq([X, a, Y], [Y, b], Shared),
    ( memberchk_eq(a, [X, Y]) -> Found = yes ; Found = no ),
    X = x, Y = y,
    print([Rest, Shared, Found]), nl.
