% In a trial run, tick/1 follows every goal. It gives up on a query that runs long, or that makes
% a term which is large or cyclic.

:- dynamic fuel/1.

refuel :-
    retractall(fuel(_)),
    assertz(fuel(400)).

tick(Goal) :-
    (   retract(fuel(Fuel)),
        Fuel > 0,
        fits([Goal], 120)
    ->  Left is Fuel - 1,
        assertz(fuel(Left))
    ;   write(unfit), nl,   % A clean-up handler may put another ball in its place.
        throw(unfit)
    ).

fits([], _).
fits([Term|Terms], Room) :-
    Room > 0,
    Left is Room - 1,
    (   compound(Term)
    ->  Term =.. [_|Arguments],
        append(Arguments, Terms, Rest)
    ;   \+ ( integer(Term), abs(Term) > 1 << 400 ),
        Rest = Terms
    ),
    fits(Rest, Left).
