% One new variable in two arguments is an output of neither, so both are passed as unknown terms.
pair(0, a, _) :- !.
pair(N, X, Y) :- M is N - 1, pair(M, X, Y).

main :- pair(3, X, X), write(X).
