% With few clauses the look-ahead does not go inside arguments, as the clause store would not, so the
% first clause leaves a choice point.
rate(r(0.5)).
rate(r(1.0)).

main :- read(X), nonvar(X), rate(X).
