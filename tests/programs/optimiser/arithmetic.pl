% The edges of the inline paths: overflow, division by constants, and floats that mix with integers.

main :-
    Edges = [0, 1, -1, 7, -7, 100, -100, 1152921504606846975, -1152921504606846976, 1152921504606846976],
    forall(member(X, Edges), integers(X)),
    forall(( member(X, [0, -3, 2.5, 9007199254740993]), member(Y, [-5, 0.5, 1.0e308]) ), mixed(X, Y)),
    forall(member(X, [2.5, -2.5, 1.0e18, 3]), rounding(X)),
    orbit(50, 1.0, 0.0, a, b, c, d, e, Trace), last(Trace, Last), print(Last), nl,
    halves(20, 3.0, Sum), print(Sum), nl.

line(Goals) :-
    forall(member(Value-Goal, Goals), ( catch(Goal, error(Value, _), true), print(Value), write(' ') )), nl.

integers(X) :-
    A is X + 1, B is X - 1, C is -X, D is abs(X), E is X * X, F is 3 * X, G is X << 3, H is X >> 2, I is \X,
    print([A, B, C, D, E, F, G, H, I]), nl,
    J is X // 2, K is X // 7, L is X // -1, M is X mod 8, N is X mod 10, O is X mod -3, P is X rem 100,
    Q is X div 3, R is X // 1152921504606846975, S is X - -1152921504606846976, T is X // 4,
    print([J, K, L, M, N, O, P, Q, R, S, T]), nl,
    line([U-quotient(100, X, U), V-modulo(-100, X, V)]).

quotient(X, Y, Z) :- Z is X // Y.
modulo(X, Y, Z) :- Z is X mod Y.

mixed(X, Y) :- line([A-scaled(X, Y, A), B-ratio(X, Y, B), C-hidden(X, Y, C), D-least(X, Y, D), E-root(X, Y, E)]).

scaled(X, Y, Z) :- Product is X * Y * 1.0, Z is Product + Product.
ratio(X, Y, Z) :- Z is Y / (X * 1.0).
hidden(X, Y, Z) :- Z is 1.0 / (Y * Y + X).
least(X, Y, Z) :- ( X + 0 < Y -> Z is min(X, Y) ; Z is max(X, Y) ).
root(X, Y, Z) :- Z is sqrt(X) + log(abs(Y)).

rounding(X) :- A is truncate(X), B is floor(X), C is ceiling(X * 1.0), print([A, B, C]), nl.

% Unboxed floats among more terms than registers hold, stored in a list, and live across a call.
orbit(0, X, Y, A, B, C, D, E, [end(X, Y, A, B, C, D, E)]) :- !.
orbit(N, X, Y, A, B, C, D, E, [X|Xs]) :-
    X1 is X - 0.1 * Y, Y1 is Y + 0.1 * X1, M is N - 1,
    orbit(M, X1, Y1, B, C, D, E, A, Xs).

halves(0, X, X) :- !.
halves(N, X, Sum) :- Half is X / 2.0, M is N - 1, halves(M, Half, Rest), Sum is X + Half * Rest.
