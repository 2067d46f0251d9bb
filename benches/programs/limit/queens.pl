% Counts the ways to place 12 queens, by backtracking.

main :-
    numlist(1, 12, Rows),
    findall(x, place(Rows, []), Solutions),
    length(Solutions, Count),
    write(Count), nl.

place([], _).
place([Row|Rows], Placed) :-
    pick(Queen, [Row|Rows], Free),
    safe(Placed, Queen, 1),
    place(Free, [Queen|Placed]).

pick(X, [X|Xs], Xs).
pick(X, [Y|Xs], [Y|Ys]) :- pick(X, Xs, Ys).

safe([], _, _).
safe([Other|Others], Queen, Distance) :-
    Queen =\= Other + Distance,
    Queen =\= Other - Distance,
    Further is Distance + 1,
    safe(Others, Queen, Further).
