% A closure that is wrapped again in each round would make copies without end. Each chain stops at
% three procedures, and goes on in the plain predicate, which uses call/1.
wrap(0, Goal) :- !, call(Goal).
wrap(N, Goal) :- M is N - 1, wrap(M, once(Goal)).

main :- wrap(9, true).
