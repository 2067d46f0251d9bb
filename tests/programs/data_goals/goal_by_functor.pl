main :- T = c(0), functor(G, setarg, 3), arg(1, G, 1), arg(2, G, T), arg(3, G, 4), G, T = c(V), writeln(V).
