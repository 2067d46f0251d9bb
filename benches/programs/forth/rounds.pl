% Naive reverse of 30 elements, again and again, with no backtracking to free the garbage.

main :-
    numlist(1, 30, List),
    round_count(Count),
    rounds(Count, List, 0, Sum),
    Mean is Sum // Count,
    write(Mean), nl.

rounds(0, _, Sum, Sum) :- !.
rounds(N, List, Sum0, Sum) :-
    nrev(List, [First|_]),
    !,
    Sum1 is Sum0 + First,
    M is N - 1,
    rounds(M, List, Sum1, Sum).
