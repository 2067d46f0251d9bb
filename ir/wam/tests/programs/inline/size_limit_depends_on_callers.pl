% The first two predicates are too large to copy, but the one with a single caller is inlined, since
% that copies nothing. The third is too large even for that.
term_expansion(padded(Head), (Head :- T = T)) :- functor(T, h, 40).

single(X) :- write(f(X, X, X, X, X, X, X, X, X, X, X, X)).
twice(X) :- write(g(X, X, X, X, X, X, X, X, X, X, X, X)).
padded(huge).

main :- single(a), twice(b), twice(c), huge.
