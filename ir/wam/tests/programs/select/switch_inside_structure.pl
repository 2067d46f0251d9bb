% All the clauses have the same functor, so a second switch looks at its argument.
cost(op(add), 1). cost(op(sub), 1). cost(op(mul), 3). cost(op(div), 20). cost(op(mod), 25).

main :- read(T), ground(T), cost(T, Cost), write(Cost).
