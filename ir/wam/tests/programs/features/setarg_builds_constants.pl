% With setarg/3 about, no constant may be shared: a small one is built inline, and one of more than
% 24 nodes is duplicated. The replaced argument is fetched again.
main :-
    T = counter(0), setarg(1, T, 1), T = counter(N), write(N),
    write([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]).
