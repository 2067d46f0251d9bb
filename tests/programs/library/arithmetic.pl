:- meta_predicate holds(0, -), raises(0, -).
:- include('cases.inc').
:- use_module(library(arithmetic)).

computed(X) :- Expression = twice(1), X is Expression.

:- arithmetic_function(twice/1).
:- arithmetic_function(seven/0).
:- arithmetic_function(seven/0).
:- arithmetic_function(coin/0).
:- arithmetic_function(inf/0).
:- arithmetic_function(max/2).
:- arithmetic_function(given/1).
:- arithmetic_function(factorial/1).
:- arithmetic_function(other:hidden/1).

twice(X, Y) :- Y is 2 * X.
seven(7).
coin(0).
coin(1).
inf(1.0e10).
max(_, _, mine).
given(X, got(X)).
factorial(N, F) :- ( N =:= 0 -> F = 1 ; F is N * factorial(N - 1) ).
other:hidden(X, X).

:- dynamic plain/2, lifted/2.
plain(X, Y) :- Y is X + max(1, pi), X < Y.
lifted(X, Y) :- Y is twice(X + 1) + seven.

case(X) :- X is twice(twice(1 + 2)) - seven.
case(X) :- X is factorial(20).
case(T) :- holds(( twice(4) > seven, seven < 8, seven >= 7, 7 =< seven, seven =:= 7.0, seven =\= twice(seven) ), T).
case(T-U) :- holds(14 is twice(seven), T), holds(14.0 is twice(seven), U).
case(X) :- ( twice(1) > seven -> X = then ; X = else ).
case(L) :- findall(X, X is 2 * coin + coin, L).
case(T) :- X is inf, holds(X > 1.0e300, T).
case(X) :- X is max(seven, 1).
case(X-Y-Z) :- X is given(1 + 2), Y is given([a]), Z is given(seven).
case(R) :- raises(computed(_), R).
case(R) :- raises(_ is twice(_), R).
case(X-Y-Body) :- clause(plain(X, Y), Body).
case(X-Y-Body) :- clause(lifted(X, Y), Body).
case(X) :- member(E, [twice(4) + 1, inf, max(1, 2), given(1 + 2), coin + 1, 2 ** 3, pi]), arithmetic_expression_value(E, X).
case(X) :- arithmetic_expression_value(other:(hidden(1) + seven), X).
case(X) :- arithmetic_expression_value(roundtoward(seven / 2.0, to_zero), X).
case(R) :- member(E, [hidden(1), unknown, 1 + _, 1 / 0, twice(twice(1))]), raises(arithmetic_expression_value(E, _), R).
