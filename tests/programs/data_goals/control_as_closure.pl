main :- length([a], N), T = c(N), include(\+, [nb_setarg(1, T, 5)], _), T = c(V), writeln(V).
