% Loops that backtracking drives for long enough to move to native code in the middle of their clause.
% Too long for a forced collector.

digit(0). digit(1). digit(2). digit(3). digit(4). digit(5). digit(6). digit(7). digit(8). digit(9).

% The cut ends the stretch, and Sum is set inside it but read behind it.
first(Digits-Sum) :-
    Digits = [A, B, C, D, E],
    digit(A), digit(B), digit(C), digit(D), digit(E),
    Sum is A + B + C + D + E,
    ( Sum > 40 -> true ; \+ A < 3, B * C * D * E =:= 6561 ),
    !.
first(none).

% The stretches end with the condition, with the negation and with the clause.
inside(Limit, Found) :-
    (   between(1, Limit, N), N * N > 500000000
    ->  Found = N
    ;   \+ ( between(1, Limit, M), lists:( M < 0 ) ),
        between(1, Limit, Found), Found >= Limit
    ).

raises :- between(1, 30000, N), _ is 1 // (N - 25000), fail.

main :-
    findall(Answer, first(Answer), Answers), print(Answers), nl,
    findall(Found, ( member(Limit, [22000, 30000]), inside(Limit, Found) ), Founds), print(Founds), nl,
    catch(raises, error(Error, _), true), print(Error), nl.
