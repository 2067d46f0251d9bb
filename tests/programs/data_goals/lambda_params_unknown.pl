main :- length([a], N), T = c(N), P = [A], call(P>>setarg(1, A), T, 5), T = c(V), writeln(V).
