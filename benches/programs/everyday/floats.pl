% Floating point: the area of the Mandelbrot set, Simpson's rule, and bodies under gravity.

main :-
    aggregate_all(count, (between(0, 239, I), between(0, 239, J), inside(I, J)), Inside),
    simpson(0.0, 10.0, 300000, Integral),
    bodies(Bodies0),
    simulate(30000, Bodies0, [body(_, v(X, Y), _)|_]),
    format("~d ~6f ~4f ~4f~n", [Inside, Integral, X, Y]).

inside(I, J) :-
    Re is I / 80.0 - 2.0,
    Im is J / 80.0 - 1.5,
    bounded(200, 0.0, 0.0, Re, Im).

bounded(0, _, _, _, _) :- !.
bounded(N, X, Y, Re, Im) :-
    X * X + Y * Y =< 4.0,
    X1 is X * X - Y * Y + Re,
    Y1 is 2.0 * X * Y + Im,
    M is N - 1,
    bounded(M, X1, Y1, Re, Im).

curve(X, Y) :- Y is exp(-X / 3) * sin(X) + sqrt(X).

simpson(From, To, Steps, Integral) :-
    Width is (To - From) / Steps,
    panels(Steps, From, Width, 0.0, Sum),
    Integral is Sum * Width / 6.

panels(0, _, _, Sum, Sum) :- !.
panels(N, Left, Width, Sum0, Sum) :-
    Middle is Left + Width / 2,
    Right is Left + Width,
    curve(Left, A), curve(Middle, B), curve(Right, C),
    Sum1 is Sum0 + A + 4 * B + C,
    M is N - 1,
    panels(M, Right, Width, Sum1, Sum).

bodies([ body(0.01, v(1.0, 0.0), v(0.0, 10.0)), body(100.0, v(0.0, 0.0), v(0.0, 0.0)),
         body(0.02, v(0.0, 4.0), v(-5.0, 0.0)), body(0.05, v(-9.0, 0.0), v(0.0, -3.3)) ]).

simulate(0, Bodies, Bodies) :- !.
simulate(N, Bodies0, Bodies) :-
    maplist(advance(Bodies0, 0.001), Bodies0, Bodies1),
    M is N - 1,
    simulate(M, Bodies1, Bodies).

advance(Bodies, Dt, body(Mass, Place0, Speed0), body(Mass, Place, Speed)) :-
    foldl(attract(Place0), Bodies, v(0.0, 0.0), Pull),
    add_scaled(Speed0, Dt, Pull, Speed),
    add_scaled(Place0, Dt, Speed, Place).

attract(v(X, Y), body(Mass, v(OtherX, OtherY), _), Pull0, Pull) :-
    Dx is OtherX - X,
    Dy is OtherY - Y,
    Square is Dx * Dx + Dy * Dy + 1.0e-9,
    Strength is Mass / (Square * sqrt(Square)),
    add_scaled(Pull0, Strength, v(Dx, Dy), Pull).

add_scaled(v(X0, Y0), K, v(Dx, Dy), v(X, Y)) :-
    X is X0 + K * Dx,
    Y is Y0 + K * Dy.
