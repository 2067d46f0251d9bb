% Dynamic programming: the edit distance between two generated sequences.

:- table distance/3.

main :- distance(400, 400, Distance), print(Distance), nl.

distance(0, J, J) :- !.
distance(I, 0, I) :- !.
distance(I, J, Distance) :-
    Up is I - 1,
    Left is J - 1,
    distance(Up, J, Deleted),
    distance(I, Left, Inserted),
    distance(Up, Left, Kept),
    ( I * I mod 5 =:= J * 3 mod 7 -> Cost = 0 ; Cost = 1 ),
    Distance is min(min(Deleted, Inserted) + 1, Kept + Cost).
