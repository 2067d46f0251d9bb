main :- length([a], N), T = c(N), put_attr(X, freeze, user:setarg(1, T, 5)), X = 1, T = c(V), writeln(V).
