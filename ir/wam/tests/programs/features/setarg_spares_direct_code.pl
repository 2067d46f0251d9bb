% Direct-style code that cannot reach setarg/3 still knows that what it builds is a ground list. It
% makes a new term where it could otherwise have reused an equal one.
down(0, []) :- !.
down(N, [N|T]) :- M is N - 1, down(M, T).

show([]).
show([X|Xs]) :- write([X|Xs]), show(Xs).

work(N) :- (N > 0 -> down(N, L), show(L) ; true).

main :- T = box(0), setarg(1, T, 1), work(3).
