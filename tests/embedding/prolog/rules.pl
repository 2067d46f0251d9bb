:- dynamic seen/1, double/2, upto/2, risky/0, factorial/2.
:- assertz(seen(directive)).
:- initialization(assertz(seen(initialization))).
:- initialization(main, main).

main :- assertz(seen(main)).

new_counter(counter(0)).

colour(red).
colour(green).

same(X, X).
noted(N) :- between(1, inf, N), assertz(seen(N)).
guarded(X) :- setup_call_cleanup(true, colour(X), assertz(seen(cleanup))).

area(circle(R), A) :- A is 3 * R * R.
area(rect(W, H), A) :- A is W * H.
area(unit_square, 1).

spin :- spin.
stubborn :- catch(spin, _, stubborn).
stubborn_cleanup :- setup_call_cleanup(true, spin, (assertz(seen(cleanup)), spin)).
grow(List) :- grow([x|List]), List \== [].

fib(N, F) :- N < 2, !, F = N.
fib(N, F) :- A is N - 1, B is N - 2, fib(A, FA), fib(B, FB), F is FA + FB.

% Deep direct-style recursion, so that a pause finds native frames with terms in them.
nested(0, []) :- !.
nested(N, List) :- M is N - 1, nested(M, Inner), reverse([N|Inner], List).
nested_sum(N, Sum) :- nested(N, List), sum_list(List, Sum).

doubles(Xs, Ys) :- maplist(double, Xs, Ys).
even_upto(Limit, N) :- upto(Limit, N), N mod 2 =:= 0.
first_upto(Limit, N) :- upto(Limit, N), !.
survives(Ball) :- catch(risky, Ball, true).

tagged(X, seen(X)).
frozen(Result) :- Goal =.. [freeze, X, Result = woke], call(Goal), X = 1.
