% A constant expression of up to 64 nodes is worked out by the compiler. A larger one is handed to
% the runtime as a term.
term_expansion(sum(P, N), (P :- X is E, write(X))) :- numlist(2, N, L), foldl([I, A, A+I]>>true, L, 1, E).

sum(small, 32).
sum(large, 33).

main :- small, large.
