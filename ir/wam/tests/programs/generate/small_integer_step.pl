% N > 0 keeps N - 1 from overflowing, so down/1 is only ever called with a small integer. Nothing
% bounds the step in up/1, which has to take any integer.
down(N) :- (N > 0 -> M is N - 1, down(M) ; true).
up(N) :- (N > 0 -> M is N + 1, up(M) ; true).

main :- get_code(N), down(N), up(N).
