% Every way to place 11 queens, and one way to place 60.

main :-
    findall(x, ( queens(11, Rows), label(Rows) ), All),
    length(All, Count),
    queens(60, Many),
    once(labeling([ff], Many)),
    sum_list(Many, Sum),
    write(Count-Sum), nl.

queens(N, Rows) :-
    length(Rows, N),
    between_all(Rows, 1, N),
    safe(Rows).

safe([]).
safe([Row|Rows]) :-
    no_attack(Rows, Row, 1),
    safe(Rows).

no_attack([], _, _).
no_attack([Other|Rows], Row, Distance) :-
    Row #\= Other,
    Row #\= Other + Distance,
    Other #\= Row + Distance,
    Next is Distance + 1,
    no_attack(Rows, Row, Next).
