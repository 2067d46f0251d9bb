% The loop polls on entry, and its caller polls after the call because it then allocates. Code that
% neither loops nor allocates has no poll.
down(N) :- (N > 0 -> M is N - 1, down(M) ; true).

sign(0, 5). sign(1, 6). sign(2, 7). sign(3, 8). sign(4, 9).

main :- sign(1, N), down(N), write(done(N)).
