% A small predicate is inlined at each of its calls, even with branches, as long as it calls nothing.
larger(X, Y, Z) :- (X > Y -> Z = X ; Z = Y).

main :- get_code(A), larger(A, 32, B), larger(B, 64, C), write(C).
