% The library that interface.c calls.
:- dynamic parent/2, started/1, twice/2, digits/2, ask/2, meddle/0, refuse/1, greeting/1.
:- initialization((greeting(Text), assertz(started(Text)))).

ancestor(A, B) :- parent(A, B).
ancestor(A, C) :- parent(A, B), ancestor(B, C).

add(X, Y, Z) :- Z is X + Y.

spin :- repeat, fail.
count(N, N) :- forall(between(1, N, _), true).
grow(Xs) :- grow([x|Xs]), atom(Xs).

nested(0, leaf) :- !.
nested(N, f(Inner)) :- M is N - 1, nested(M, Inner).

cyclic(X) :- X = f(X).

caught(Goal, Formal) :- catch(Goal, error(Formal, _), true).
first_digit_above(Limit, Digit) :- digits(10, Digit), Digit > Limit.
all_digits(Count, Digits) :- findall(Digit, digits(Count, Digit), Digits).

% Each engine is left within a call of digits/2, and the older call ends first.
digits_in_turn([A, B, C]) :-
    engine_create(D, digits(1, D), Short),
    engine_create(D, digits(9, D), _, [alias(long)]),
    engine_next(Short, A), engine_next(long, B),
    \+ engine_next(Short, _),
    engine_next(long, C).

:- table path/2.
path(X, Y) :- edge(X, Y).
path(X, Z) :- path(X, Y), edge(Y, Z).
edge(a, b).
edge(b, a).
