% Naive reverse of 30 elements, 20,000 times, with no backtracking to free the garbage.

main :-
    numlist(1, 30, List),
    rounds(20000, List, 0, Sum),
    write(Sum), nl.

rounds(0, _, Sum, Sum) :- !.
rounds(N, List, Sum0, Sum) :-
    nrev(List, [First|_]),
    !,
    Sum1 is Sum0 + First,
    M is N - 1,
    rounds(M, List, Sum1, Sum).
