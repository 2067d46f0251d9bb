% Calls of incomplete tables wait wherever they stand: behind helpers and closures, in conditions, before cuts.

:- table negated/1, counted/1, tested/1, cut/1, limited/1, softly/1, caught/1, cleaned/1, passed/1, lambda/1.
:- table wins/1, blocked/1, reach/1, mapped/1, noisy/1, escaping/1, inner_reset/1, proved/1, holds/1.

% The call fails for now, and the goals after it get each answer later, with cuts that reach no further back.
negated(1) :- \+ ( negated(Y), Y == 2 ).
negated(2).

tested(X) :- choose(X).
choose(X) :- ( tested(_) -> X = some ; X = none ).

cut(1).
cut(2).
cut(X) :- first(X).
first(X) :- cut(Y), !, Y < 10, X is Y + 10.
first(5).

limited(1).
limited(2).
limited(X) :- once(limited(Y)), Y < 10, X is Y + 10.

softly(1).
softly(X) :- ( softly(Y) *-> Y < 3, X is Y + 1 ; X = 100 ).

caught(1).
caught(X) :- catch(( caught(Y), Y == 1, throw(ball) ), ball, X = recovered).

cleaned(1).
cleaned(X) :- setup_call_cleanup(true, cleaned(Y), writeln(cleanup)), Y < 3, X is Y + 1.

counted(a).
counted(N) :- findall(X, counted(X), Xs), length(Xs, N).

passed(0).
passed(X) :- run(passed, Y), Y < 2, X is Y + 1.
run(Closure, X) :- Goal =.. [Closure, X], call(( true, Goal )).

lambda(0).
lambda(X) :- maplist([Y]>>lambda(Y), [Z]), Z < 2, X is Z + 1.

mapped(0).
mapped(N) :- maplist(mapped, [A, B]), N is A + B + 1, N < 4.

% Each goal runs once for each answer.
noisy(0) :- write(start).
noisy(N) :- next_to(N).
next_to(N) :- write(' before'), noisy(M), write(' '), write(M), M < 3, N is M + 1.

escaping(_) :- shift(out).

inner_reset(0).
inner_reset(N) :- reset(( inner_reset(M), shift(got(M)) ), got(K), _), K < 2, N is K + 1.

% These look only at tables that are complete by then.
wins(N) :- member(Take, [1, 2]), Left is N - Take, Left >= 0, \+ wins(Left).

blocked(3).
reach(0).
reach(Y) :- next(Y).
next(Y) :- reach(X), Y is X + 1, \+ blocked(Y).

% A ground call needs no more than one proof.
proved(start) :- setup_call_cleanup(true, member(_, [1, 2]), writeln(pruned)).
proved(_) :- findall(y, proved(other), _).

% Each answer finds the term as it was at the call.
:- table assigned/1.
assigned(N) :- between(0, 2, N).
assigned(n(Next)) :- Box = c(0), assigned(N), integer(N), arg(1, Box, Old), Next is Old + 1, nb_setarg(1, Box, Next).

holds(edge(X, Y)) :- member(X-Y, [1-2, 2-3, 3-1, 3-4]).
holds(Head) :- rule(Head, Body), all(Body).
rule(path(X, Y), [edge(X, Y)]).
rule(path(X, Y), [path(X, Z), edge(Z, Y)]).
rule(far(Y), [path(1, Y), {Y > 2}]).
all([]).
all([Goal|Goals]) :- ( Goal = {Test} -> once(Test) ; holds(Goal) ), all(Goals).

show(Name, Template, Goal) :-
    catch(setof(Template, Goal, Result), error(Formal, _), functor(Formal, Result, _)),
    format("~N~w: ~q~n", [Name, Result]).

main :-
    forall(member(Name, [negated, tested, cut, limited, softly, caught, cleaned, counted, passed, lambda, mapped, noisy, inner_reset, reach, assigned]),
           show(Name, X, call(Name, X))),
    show(escaping, K, reset(escaping(1), out, K)),
    show(wins, N, ( between(0, 6, N), wins(N) )),
    show(proved, yes, proved(start)),
    show(interpreted, Y, holds(far(Y))).
