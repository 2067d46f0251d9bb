% Finds the digits that make SEND + MORE = MONEY true, by constraints.
%
%     plc run examples/send_more_money.pl

:- use_module(library(clpfd)).

main :-
    puzzle(Send, More, Money, Digits),
    label(Digits),
    format("~d + ~d = ~d~n", [Send, More, Money]).

puzzle(Send, More, Money, Digits) :-
    Digits = [S, E, N, D, M, O, R, Y],
    Digits ins 0..9,
    all_different(Digits),
    spelled([S, E, N, D], Send),
    spelled([M, O, R, E], More),
    spelled([M, O, N, E, Y], Money),
    Send + More #= Money.

spelled([First|Digits], Number) :-
    First #\= 0,
    foldl(shift_in, Digits, First, Expression),
    Number #= Expression.

shift_in(Digit, Before, 10 * Before + Digit).
