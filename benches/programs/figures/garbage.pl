% A deterministic loop that makes garbage 100 million times.

main :-
    churn(100000000, state(0, []), state(Sum, _)),
    write(Sum), nl.

churn(0, State, State) :- !.
churn(N, state(Sum0, _), State) :-
    Sum is Sum0 + N,
    M is N - 1,
    churn(M, state(Sum, [N, M]), State).
