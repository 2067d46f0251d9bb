say(F, A) :- format(F, A).
main :- length([a], N), T = c(N), say("~@", [nb_setarg(1, T, 5)]), T = c(V), writeln(V).
