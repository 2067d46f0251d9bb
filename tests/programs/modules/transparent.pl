% Transparent predicates, @/2 and the module that they pass on.
:- module_transparent
    kit:where/1, kit:relay/1, kit:marked/1, kit:late/1, kit:all/1, kit:run/1, kit:local/1, kit:pinned/1,
    kit:stripped/1, kit:note/1, kit:first/2, kit:count/2, kit:changing/1, kit:both/2, kit:foreign/1.
:- meta_predicate kit:same(:, -), kit:both(:, -).
:- dynamic kit:changing/1, noted/1, kit:noted/1.

kit:(where(M) :- context_module(M)).
kit:(relay(M) :- where(M)).
kit:(opaque(M) :- where(M)).
kit:same(X, X).
kit:(both(_, M) :- context_module(M)).
kit:(marked(X) :- same(a, X)).
kit:(late(X) :- G = other:a, same(G, X)).
kit:(all(Ms) :- findall(M, home(M), Ms)).
kit:(run(G) :- G).
kit:foreign(M-H) :- context_module(M), home(H).
kit:(local(M) :- \+ \+ home(kit), ( home(M) -> true ; M = none )).
kit:(pinned(M) :- other:context_module(M)).
kit:(stripped(M) :- strip_module(a, M, _)).
kit:(note(X) :- assertz(noted(X))).
kit:(first(List, X) :- member(X, List), X > 1, !).
kit:first(_, none).
kit:(count(0, M) :- !, context_module(M)).
kit:(count(N, M) :- Next is N - 1, count(Next, M)).
kit:home(kit).
home(user).

show(Goal) :-
    catch(findall(Goal, Goal, Found), error(Found, _), true),
    \+ \+ ( numbervars(Found, 0, _), print(Found), nl ).

:- import(kit:where/1), import(kit:relay/1), import(kit:marked/1), import(kit:late/1), import(kit:all/1),
   import(kit:run/1), import(kit:local/1), import(kit:pinned/1), import(kit:stripped/1), import(kit:note/1),
   import(kit:first/2), import(kit:count/2), import(kit:changing/1), import(kit:opaque/1), import(kit:both/2).

direct :- where(A), relay(B), kit:relay(C), maplist(where, [D]), run(home(E)), print([A, B, C, D, E]), nl.

main :-
    direct,
    forall(member(Goal, [ opaque(_), both(a, _), marked(_), late(_), all(_), local(_), pinned(_), stripped(_),
                          first([1, 2, 3], _), first([], _), count(300, _), note(1), noted(_), kit:noted(_),
                          changing(_), assertz(kit:(changing(M) :- where(M))), changing(_), clause(kit:relay(_), _),
                          kit:foreign(_), @(kit:foreign(_), far),
                          @(kit:relay(_), far), @(kit:(relay(_), home(_)), far), @(kit:same(a, _), far),
                          @((member(_, [1, 2]), !), far), @(where(_), _), @(_, far),
                          predicate_property(where(_), transparent), call_with_inference_limit(where(_), 900, _)
                        ]),
           show(Goal)).
