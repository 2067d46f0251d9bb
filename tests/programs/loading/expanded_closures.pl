% Goal expansion reaches closures, qualified goals and initialization goals.
:- use_module(library(apply)).
goal_expansion(old(X, Y), new(X, Y)).
goal_expansion(plus_some(N, X, Y), Y is X + N).
goal_expansion(start, main).
other:goal_expansion(here(Module), Module = Source) :- prolog_load_context(module, Source).
new(X, f(X)).
:- other:here(Module), writeln(Module).
main :- maplist(old, [1, 2], Wrapped), N = 10, maplist(plus_some(N), [1, 2], Sums), call(old, 3, Z), print([Wrapped, Sums, Z]), nl.
:- initialization(start).
