main :- length([a], N), T = c(N), G = maplist(setarg(1), [T], [5]), call(G), T = c(V), writeln(V).
