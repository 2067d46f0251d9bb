% Left, right, double and mutual recursion over cycles; grammars, negation, modes and exceptions.

:- table left/2, right/2, double/2, hidden/2, even/1, odd/1, fib/2, unreached/1, fragile/1, sum//1.
:- table outer/1, inner/1.
:- table cheapest(_, _, min), route(_, _, lattice(shorter/3)), heaviest(_, max), earliest(first).
:- dynamic broken/0.

edge(a, b, 1). edge(b, c, 2). edge(c, a, 4). edge(a, c, 5). edge(c, d, 1). edge(e, a, 9).

left(X, Y) :- left(X, Z), edge(Z, Y, _).
left(X, Y) :- edge(X, Y, _).

right(X, Y) :- edge(X, Z, _), ( Y = Z ; right(Z, Y) ).

double(X, Y) :- double(X, Z), double(Z, Y).
double(X, Y) :- edge(X, Y, _).

hidden(X, Y) :- step(X, Z), edge(Z, Y, _).

step(X, X).
step(X, Y) :- call(hidden, X, Y).

even(0).
even(N) :- odd(M), N is (M + 1) mod 6.

odd(N) :- even(M), N is (M + 1) mod 6.

fib(N, F) :- N < 2, !, F = N.
fib(N, F) :- A is N - 1, B is N - 2, fib(A, FA), fib(B, FB), F is FA + FB.

unreached(Y) :- member(Y, [a, b, c, d, e]), \+ left(a, Y).

fragile(1).
fragile(N) :- fragile(M), M < 3, ( M == 2, broken -> throw(broken) ; N is M + 1 ).

% The exception leaves work queued both for the table that it ends and for the one that survives.
outer(0).
outer(1) :- catch(inner(_), stop, true).

inner(a).
inner(X) :- inner(X).
inner(X) :- outer(X).
inner(_) :- throw(stop).

sum(V) --> sum(A), [-], [B], { V is A - B }.
sum(V) --> [V].

cheapest(X, Y, C) :- edge(X, Y, C).
cheapest(X, Y, C) :- cheapest(X, Z, A), edge(Z, Y, B), C is A + B.

route(X, Y, [X, Y]) :- edge(X, Y, _).
route(X, Y, [X|Path]) :- edge(X, Z, _), route(Z, Y, Path).

shorter(A, B, Best) :- length(A, M), length(B, N), ( N < M -> Best = B ; Best = A ).

heaviest(X, W) :- edge(X, _, W).

earliest(X) :- member(X, [one, two]).

show(Name, Template, Goal) :-
    findall(Template, Goal, Found), msort(Found, Sorted), format("~w: ~p~n", [Name, Sorted]).

main :-
    forall(member(Name, [left, right, double, hidden]), show(Name, Y, call(Name, b, Y))),
    show(pairs, X-Y, double(X, Y)),
    show(even, N, even(N)), show(odd, N, odd(N)), show(fib, F, fib(100, F)),
    show(unreached, Y, unreached(Y)),
    show(sum, V, phrase(sum(V), [10, -, 3, -, 2])),
    show(cheapest, Y-C, cheapest(a, Y, C)), show(route, P, route(e, d, P)),
    show(heaviest, X-W, heaviest(X, W)), show(earliest, X, earliest(X)),
    assertz(broken), show(interrupted, Ball, catch(fragile(_), Ball, true)),
    retract(broken), show(again, N, fragile(N)),
    show(survivor, N, outer(N)),
    show(abolished_while_read, Y, ( left(a, Y), abolish_all_tables )).
