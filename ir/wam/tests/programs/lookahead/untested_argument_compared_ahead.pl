% The tree switches on the first argument only, since the second may be unbound. That one is compared
% ahead, so the first clause leaves no choice point when the next cannot match.
edge(a, x).
edge(a, y).
edge(b, z).

main :- get_char(From), read(To), edge(From, To).
