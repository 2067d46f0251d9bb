% Well-founded negation: won, lost and drawn positions of a game on a large graph with cycles.

:- table win/1.

main :-
    findall(Outcome, ( between(0, 99999, Position), outcome(Position, Outcome) ), Outcomes),
    msort(Outcomes, Sorted),
    clumped(Sorted, Counts),
    print(Counts), nl.

outcome(Position, Outcome) :-
    (   call_delays(win(Position), Delays)
    ->  ( Delays == true -> Outcome = won ; Outcome = drawn )
    ;   Outcome = lost
    ).

win(X) :- move(X, Y), tnot(win(Y)).

% Play stays within a board of a thousand positions. Some boards have no position that ends it.
move(X, Y) :-
    Board is X // 1000,
    ( Board mod 4 =:= 0 -> true ; X mod 11 > 0 ),
    member(Factor-Offset, [7-1, 13-5]),
    Y is Board * 1000 + (X * Factor + Offset) mod 1000.
