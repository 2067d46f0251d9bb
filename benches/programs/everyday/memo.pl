% Memo tables kept with assert: Collatz chain lengths, and the ways to give change.

:- dynamic known_length/2, known_ways/3.

main :-
    aggregate_all(max(Length, N), (between(1, 150000, N), chain_length(N, Length)), Longest),
    print(Longest), nl,
    forall(member(Amount, [10000, 20000]), report_ways(Amount)).

chain_length(1, 1) :- !.
chain_length(N, Length) :-
    known_length(N, Length),
    !.
chain_length(N, Length) :-
    (   N mod 2 =:= 0
    ->  Next is N // 2
    ;   Next is 3 * N + 1
    ),
    chain_length(Next, Rest),
    Length is Rest + 1,
    assertz(known_length(N, Length)).

report_ways(Amount) :-
    retractall(known_ways(_, _, _)),
    ways([200, 100, 50, 20, 10, 5, 2, 1], Amount, Ways),
    format("~d ways to pay ~d~n", [Ways, Amount]).

ways(_, 0, 1) :- !.
ways(_, Amount, 0) :- Amount < 0, !.
ways([], _, 0).
ways([Coin|Coins], Amount, Ways) :-
    (   known_ways(Amount, Coin, Known)
    ->  Ways = Known
    ;   Less is Amount - Coin,
        ways([Coin|Coins], Less, With),
        ways(Coins, Amount, Without),
        Ways is With + Without,
        assertz(known_ways(Amount, Coin, Ways))
    ).
