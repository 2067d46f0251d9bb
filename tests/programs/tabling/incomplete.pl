% A look at an incomplete table is an error wherever later answers could prove it wrong.

:- table negated/1, counted/1, tested/1, cut/1, passed/1, lambda/1, supported/1, direct/1.
:- table wins/1, blocked/1, reach/1, mapped/1, linked/2.

negated(1) :- absent(2).
negated(2).
absent(X) :- \+ ( negated(Y), Y == X ).

counted(a).
counted(N) :- size(N), N < 3.
size(N) :- findall(X, counted(X), Xs), length(Xs, N).

tested(X) :- choose(X).
choose(X) :- ( tested(_) -> X = some ; X = none ).

cut(X) :- first(X).
cut(1).
first(X) :- cut(Y), !, X = Y.
first(none).

passed(X) :- run(missing, X).
run(Closure, X) :- call(Closure, X).
missing(none) :- \+ passed(_).

lambda(X) :- maplist([Y]>>(\+ lambda(_), Y = 1), [X]).

% The wrong answer would go on to prove itself.
supported(X) :- unless(supported(b), X).
supported(X) :- call(supported, X).
supported(b).
unless(Goal, a) :- \+ Goal.

direct(N) :- aggregate_all(count, direct(_), N).

% These look only at tables that are complete by then, or use every answer.
wins(N) :- member(Take, [1, 2]), Left is N - Take, Left >= 0, loses(Left).
loses(N) :- \+ wins(N).

blocked(3).
reach(0).
reach(Y) :- next(Y).
next(Y) :- reach(X), Y is X + 1, \+ blocked(Y).

mapped(0).
mapped(N) :- maplist(mapped, [A, B]), N is A + B + 1, N < 4.

linked(X, X).
linked(X, Y) :- member(X-Z, [a-b, b-a, b-c]), linked(Z, Y), !.

main :-
    forall(member(Name, [negated, counted, tested, cut, passed, lambda, supported, direct, reach, mapped]),
           (   catch(setof(X, call(Name, X), Result), error(Result, _), true),
               format("~w: ~q~n", [Name, Result])
           )),
    findall(N, (between(0, 6, N), wins(N)), Wins),
    format("wins: ~q~n", [Wins]),
    include(linked(a), [a, b, c, d], Linked),
    format("linked: ~q~n", [Linked]).
