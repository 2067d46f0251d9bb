% det/1, $/0 and $/1, and cuts to a choice point that the program names.
% Too long for a forced collector.
:- det((pick/1, count/2, rule/2, word//0)).
:- det(twice/2).
:- meta_predicate twice(1, +).

pick(1).
pick(2).
pick(2).

count(N, Total) :- ( N =:= 0 -> Total = done ; Next is N - 1, count(Next, Total) ).

rule(a, X) => X = 1.
rule(b, _) => fail.

word --> [w].

twice(Goal, X) :- call(Goal, X), call(Goal, X).

guarded(X) :- member(X, [1, 2, 3]), $, several(X).
guarded(other).

branch(X) :- ( X > 0 -> $, X > 5 ; true ).

spin(N) :- $, Next is N - 1, ( Next =:= 0 -> true ; spin(Next) ).

several(1).
several(2).
several(2).

solve(true, _) :- !.
solve((A, B), Choice) :- !, solve(A, Choice), solve(B, Choice).
solve(!, Choice) :- !, prolog_cut_to(Choice).
solve(member(X, Xs), _) :- !, member(X, Xs).
solve(Goal, _) :- prolog_current_choice(Choice), step(Goal, Body), solve(Body, Choice).

step(first(X), (member(X, [a, b]), !)).
step(first(c), true).
step(pair(X, Y), (member(X, [1, 2]), first(Y))).

cut_cleans :-
    prolog_current_choice(Choice),
    setup_call_catcher_cleanup(true, member(_, [1, 2]), Why, writeln(Why)),
    prolog_cut_to(Choice),
    writeln(after).

show(Goal) :-
    catch(findall(Goal, Goal, Found), error(Found, _), true),
    \+ \+ ( numbervars(Found, 0, _), print(Found), nl ).

main :-
    forall(member(Goal, [ pick(1), pick(2), pick(3), rule(a, _), rule(b, _), phrase(word, [w]), phrase(word, [x]),
                          twice(atom, a), twice(atom, 1), predicate_property(pick(_), det),
                          guarded(1), guarded(2), guarded(3), guarded(_), branch(0), branch(1), branch(9),
                          $(several(1)), $(several(2)), $(several(3)),
                          solve(pair(_, _), _), cut_cleans, prolog_cut_to(here), prolog_cut_to(1),
                          set_prolog_flag(determinism_error, silent), pick(2), pick(3)
                        ]),
           show(Goal)),
    set_prolog_flag(stack_limit, 1000000),
    show(count(30000, _)),
    show(spin(30000)).
