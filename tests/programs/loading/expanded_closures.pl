% Goal expansion reaches closures and initialization goals.
:- use_module(library(apply)).
goal_expansion(old(X, Y), new(X, Y)).
goal_expansion(plus_some(N, X, Y), Y is X + N).
goal_expansion(start, main).
new(X, f(X)).
main :- maplist(old, [1, 2], Wrapped), N = 10, maplist(plus_some(N), [1, 2], Sums), call(old, 3, Z), print([Wrapped, Sums, Z]), nl.
:- initialization(start).
