% Recursion that passes through a helper, a closure and a rule interpreter.

:- table reach/1, distance(_, min), holds/1.

main :-
    aggregate_all(count, reach(_), Reached),
    aggregate_all(max(D), distance(_, D), Farthest),
    aggregate_all(count, holds(path(_, _)), Paths),
    print([Reached, Farthest, Paths]), nl.

reach(0).
reach(Y) :- step(reach, Y).

step(Closure, Y) :- call(Closure, X), X < 200000, Y is X + 1.

distance(0, 0).
distance(Y, D) :- via(Y, D).

via(Y, D) :- distance(X, E), X < 100000, member(Step, [1, 3]), Y is X + Step, D is E + 1.

holds(edge(X, Y)) :- between(0, 299, X), member(Factor, [1, 7]), Y is (X * Factor + 1) mod 300.
holds(Head) :- rule(Head, Body), all(Body).

rule(path(X, Y), [edge(X, Y)]).
rule(path(X, Y), [path(X, Z), edge(Z, Y)]).

all([]).
all([Goal|Goals]) :- holds(Goal), all(Goals).
