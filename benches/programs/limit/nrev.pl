% Naive reverse of 30 elements, 200,000 times.

main :-
    numlist(1, 30, List),
    rounds(200000, List, 0, Sum),
    write(Sum), nl.

rounds(0, _, Sum, Sum) :- !.
rounds(N, List, Sum0, Sum) :-
    nrev(List, [First|_]),
    Sum1 is Sum0 + First,
    M is N - 1,
    rounds(M, List, Sum1, Sum).

nrev([], []).
nrev([X|Xs], Reversed) :- nrev(Xs, Rest), app(Rest, [X], Reversed).

app([], Ys, Ys).
app([X|Xs], Ys, [X|Zs]) :- app(Xs, Ys, Zs).
