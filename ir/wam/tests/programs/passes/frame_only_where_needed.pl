% The base case makes no frame. The other case saves only what has to outlive each call.
fib(N, F) :-
    (   N < 2
    ->  F = N
    ;   A is N - 1, fib(A, FA), B is N - 2, fib(B, FB), F is FA + FB
    ).

main :- fib(20, F), write(F).
