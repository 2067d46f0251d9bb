% The module that modules.txt calls into.

:- module(parts, [apply_to/2, undeclared/2, passed_on/2, in_order/2, qualifier/2, own_closure/1]).

:- meta_predicate apply_to(1, ?), passed_on(1, ?), in_order(0, 0), qualifier(:, -).
:- dynamic note/1.

where(parts).

apply_to(G, X) :- call(G, X).

undeclared(G, X) :- call(G, X).

passed_on(G, X-Y) :- maplist(G, [X]), apply_to(where, Y).

in_order(First, Second) :- First, Second.

qualifier(Closure, Module) :- strip_module(Closure, Module, _).

own_closure(Closure) :- qualified(where, Closure).

:- meta_predicate qualified(:, -).
qualified(Closure, Closure).
