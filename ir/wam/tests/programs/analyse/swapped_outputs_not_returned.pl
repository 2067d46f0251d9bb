% The loop swaps its outputs. To return them would take a frame in each round, so they are passed as
% new variables and the call stays a last call.
swap(0, a, b) :- !.
swap(N, X, Y) :- M is N - 1, swap(M, Y, X).

main :- get_code(N), swap(N, X, Y), write(X-Y).
