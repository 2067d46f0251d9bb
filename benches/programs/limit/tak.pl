% Takeuchi's function, 500 times.

main :-
    rounds(500, 0, Sum),
    write(Sum), nl.

rounds(0, Sum, Sum) :- !.
rounds(N, Sum0, Sum) :-
    once(tak(18, 12, 6, A)),
    Sum1 is Sum0 + A,
    M is N - 1,
    rounds(M, Sum1, Sum).

tak(X, Y, Z, A) :-
    X =< Y,
    A = Z.
tak(X, Y, Z, A) :-
    X > Y,
    X1 is X - 1, tak(X1, Y, Z, A1),
    Y1 is Y - 1, tak(Y1, Z, X, A2),
    Z1 is Z - 1, tak(Z1, X, Y, A3),
    tak(A1, A2, A3, A).
