% A >> term that is only an argument of the closure is data, so both calls write the same variable.
show(Term, _) :- write(Term).

main :- maplist(show([X]>>f(X)), [1, 2]).
