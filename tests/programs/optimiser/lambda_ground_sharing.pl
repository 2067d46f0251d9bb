inc(T, _) :- arg(1, T, N), M is N+1, setarg(1, T, M), writeln(M).
main :- N = 0, maplist([X]>>inc(c(N), X), [a,b]),
    maplist([c(0)]>>true, [A,B]), setarg(1, A, 1), writeln(B).
