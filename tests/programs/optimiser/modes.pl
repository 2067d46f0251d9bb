% Outputs that arrive bound, aliased or unused, and loops that must stay in constant space.

main :- forall(case(Goal), show(Goal)), direct, loops.

show(Goal) :-
    forall(catch(Goal, error(Formal, _), (print(Formal), nl, fail)),
           \+ \+ ( numbervars(Goal, 0, _), print(Goal), nl )).

case(join([a], [b], _)).
case(join([a], [b], [a, c])).
case(join(_, _, [1, 2])).
case(join([X], [X], [1, _])).
case(larger(1, 2, 1)).
case(larger(2, 1, 1)).
case(larger(1 + 2, 2.0, _)).
case(larger(_, 1, _)).
case(larger(nan, 1, _)).
case(split([3, 1], 2, L, L)).
case(split([X], 2, [1], X)).

join([], Ys, Ys).
join([X|Xs], Ys, [X|Zs]) :- join(Xs, Ys, Zs).

larger(X, Y, X) :- X >= Y.
larger(X, Y, Y) :- X < Y.

split([], _, [], []).
split([X|Xs], Pivot, [X|Low], High) :- X =< Pivot, !, split(Xs, Pivot, Low, High).
split([X|Xs], Pivot, Low, [X|High]) :- split(Xs, Pivot, Low, High).

twins(X, X).
swapped(0, a, b) :- !.
swapped(N, X, Y) :- M is N - 1, swapped(M, Y, X).
wide(1, 2, 3, 4, 5, 6, f(7)).
untouched(_).
knot(X) :- X = f(X).

direct :-
    split([3, 1, 2], 2, Low, High), print(Low-High), nl,
    ( split([1, 3], 2, Same, Same) -> print(Same) ; print(no) ), nl,
    twins(A, B), ( A == B -> print(aliased) ; print(apart) ), nl,
    twins(C, f(D)), D = 1, print(C), nl,
    swapped(3, E, F), print(E-F), nl,
    wide(G, H, I, J, K, L, f(M)), print([G, H, I, J, K, L, M]), nl,
    untouched(N), ( var(N) -> print(unbound) ; print(N) ), nl,
    knot(O), ( cyclic_term(O) -> print(cyclic) ; print(finite) ), nl,
    findall(P-Q, ( member(P, [1, 2]) *-> larger(P, 1, Q) ; Q = none ), Pairs), print(Pairs), nl,
    ( R = 1, fail ; var(R), print(undone) ), nl.

countdown(0, done) :- !.
countdown(N, Result) :- M is N - 1, bounce(M, _, Result).
bounce(N, N, Result) :- call(countdown, N, Result).

loops :-
    countdown(3000, Result), print(Result), nl,
    swapped(3001, X, Y), print(X-Y), nl.
