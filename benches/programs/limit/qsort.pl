% Quicksort of 1,000 pseudo-random numbers, 2,000 times, with new numbers each time.

main :-
    rounds(2000, 0, Sum),
    write(Sum), nl.

rounds(0, Sum, Sum) :- !.
rounds(N, Sum0, Sum) :-
    numbers(1000, N, List),
    qsort(List, [Least|_], []),
    Sum1 is Sum0 + Least,
    M is N - 1,
    rounds(M, Sum1, Sum).

numbers(0, _, []) :- !.
numbers(N, Seed, [X|Xs]) :-
    X is (Seed * 75 + 74) mod 65537,
    M is N - 1,
    numbers(M, X, Xs).

qsort([], Sorted, Sorted).
qsort([Pivot|Xs], Sorted, Rest) :-
    split(Xs, Pivot, Small, Large),
    qsort(Large, SortedLarge, Rest),
    qsort(Small, Sorted, [Pivot|SortedLarge]).

split([], _, [], []).
split([X|Xs], Pivot, [X|Small], Large) :- X =< Pivot, !, split(Xs, Pivot, Small, Large).
split([X|Xs], Pivot, Small, [X|Large]) :- split(Xs, Pivot, Small, Large).
