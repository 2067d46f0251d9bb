% The loop hands its outputs on unchanged, so four are returned in registers. The fifth is passed as a
% new variable.
five(0, a, b, c, d, e) :- !.
five(N, A, B, C, D, E) :- M is N - 1, five(M, A, B, C, D, E).

main :- five(3, A, B, C, D, E), write(f(A, B, C, D, E)).
