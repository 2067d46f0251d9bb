% With more than eight clauses the look-ahead also compares the arguments of arguments.
rate(1, r(0.5)).
rate(1, r(1.0)).
rate(2, a). rate(3, a). rate(4, a). rate(5, a). rate(6, a). rate(7, a). rate(8, a).

main :- read(X), nonvar(X), rate(1, X).
