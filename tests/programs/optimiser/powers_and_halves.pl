% Rounding, powers and constants that are computed inline, and integers of two words.

show(Value, Goal) :- catch(Goal, error(Value, _), true), print(Value), write(' ').

rounded(X, Y) :- Y is round(X).
whole(X, Y) :- Y is integer(X * 1.0).
square(X, Y) :- Y is X ^ 2.
squared(X, Y) :- Y is X ** 2.
cube(X, Y) :- Y is (X * 1.0) ** 3.
root(X, Y) :- Y is (X * 1.0) ** 0.5.
inverse(X, Y) :- Y is (X * 1.0) ^ -1.
turn(X, Y) :- Y is X * pi + e - epsilon.
below_all(X, Y) :- ( X < inf -> Y = yes ; Y = no ).

wide(X) :-
    A is X mod 18446744073709551616, B is X mod 1000000007, C is X mod 36893488147419103233, D is X mod -7,
    E is X << 1, F is X << 64, G is X >> 1, H is X >> 64, I is X >> 128, J is X >> -2, K is X << -3, L is float(X),
    print([A, B, C, D, E, F, G, H, I, J, K, L]), nl.

main :-
    forall(member(X, [0, 3, -3, 0.0, 0.5, -0.5, 2.5, -2.5, -2.6, 0.49999999999999994, 4503599627370497.0, 1.0e200,
                      1073741824, -4294967296]),
           ( forall(member(Name, [rounded, whole, square, squared, cube, root, inverse, turn, below_all]),
                    ( Name == rounded, X == 1.0e200 -> true ; Name == whole, X == 1.0e200 -> true ; run(Name, X) )),
             nl )),
    forall(member(E, [0, 2 ** 62, 2 ** 63, 2 ** 64 - 1, 2 ** 64, 2 ** 127 + 2 ** 70, 2 ** 128 - 2 ** 60, 2 ** 128, -(2 ** 70)]),
           ( X is E, wide(X) )),
    format("~3e ~0e ~3e~n", [12345, 25, 12345000000000000000000001]).

run(rounded, X) :- show(Y, rounded(X, Y)).
run(whole, X) :- show(Y, whole(X, Y)).
run(square, X) :- show(Y, square(X, Y)).
run(squared, X) :- show(Y, squared(X, Y)).
run(cube, X) :- show(Y, cube(X, Y)).
run(root, X) :- show(Y, root(X, Y)).
run(inverse, X) :- show(Y, inverse(X, Y)).
run(turn, X) :- show(Y, turn(X, Y)).
run(below_all, X) :- show(Y, below_all(X, Y)).
