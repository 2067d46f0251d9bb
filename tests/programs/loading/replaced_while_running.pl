% Compiled callers see a predicate that a consulted file has replaced, wherever they are at that moment.
:- include('parts/plugins.inc').
:- initialization(main).

rate(1).
price(Count, Price) :- rate(Rate), Price is Count * Rate.
show(Label) :- price(10, Price), print(Label-Price), nl.

step(1).
resumed(X-Step) :- ( X = first ; X = second ), step(Step).
next_clause(first).
next_clause(Step) :- step(Step).

scale(X, Y) :- Y is X * 2.
scale_and_replace(X, Y) :- scale(X, Y), ( X == 1 -> plug('scale.pl', [(scale(A, B) :- B is A * 100)]) ; true ).

kind(3).
kinds(Kind) :- kind(Kind).

each(_, []).
each(Goal, [X|Xs]) :- call(Goal, X), each(Goal, Xs).

count(0) :- !.
count(N) :- ( N =:= 50000 -> plug('tick.pl', [tick(2)]) ; true ), tick(T), M is N - T, count(M).
tick(1).

main :-
    show(before), plug('rate.pl', [rate(2.5)]), show(after),
    forall(resumed(Found), ( print(Found), nl, plug('step.pl', [step(2)]) )),
    forall(next_clause(Clause), ( print(Clause), nl, plug('step.pl', [step(3)]) )),
    maplist(scale_and_replace, [1, 2, 3], Scaled), print(Scaled), nl,
    % What was one small integer becomes several terms of any type.
    plug('kind.pl', [kind(f(_)), kind("text"), kind(1.5)]),
    forall(kinds(Kind), ( integer(Kind) -> writeln(integer) ; writeln(other) )),
    each(writeln, [a]), plug('each.pl', [(each(G, L) :- call(G, L))]), each(writeln, [a]),
    count(100000), writeln(counted).
