% Predicates of the library that only data and asserted rules name, in every direction.

:- dynamic rule/2.

task(L, append(L, _, [a, b])).
task(S, sum_list([1, 2.5], S)).
task(X, nth1(_, [p, q], X)).
task(L, maplist(succ, L, [2, 3])).
task(S, foldl(plus, [1, 2, 3], 0, S)).
task(K, ( list_to_assoc([b-1, a-2], A), assoc_to_keys(A, K) )).
task(E, catch(sum_list([a], _), error(E, _), true)).
task(X, ( freeze(X, X > 1), member(X, [1, 2]) )).
task(X, ( dif(X, a), when(nonvar(X), X \== b), select(X, [a, b, c], _) )).

closure(reverse).
closure(last).
closure(msort).

main :-
    forall(task(Template, Goal), ( findall(Template, Goal, All), print(All), nl )),
    forall(closure(Name), ( call(Name, [2, 3, 1], Result), print(Result), nl )),
    assertz((rule(List, Rest) :- subtract(List, [b], Some), exclude(==(c), Some, Rest))),
    rule([a, b, c, d], Rest), print(Rest), nl,
    term_to_atom(f('$VAR'(1), '$VAR'('Name')), Text), writeln(Text).
