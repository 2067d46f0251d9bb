main :- length([a], N), T = c(N), print_message(error, format("~@", [nb_setarg(1, T, 5)])), T = c(V), writeln(V).
