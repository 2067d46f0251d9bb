% Recursion five million deep that is not in last position.

main :-
    numlist(1, 5000000, List),
    total(List, Sum),
    write(Sum), nl.

total([], 0).
total([X|Xs], Sum) :-
    total(Xs, Rest),
    Sum is Rest + X.
