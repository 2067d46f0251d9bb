% Completes 300 grids that have only a few digits.

main :-
    findall(Sum, ( between(1, 300, Seed), solution(Seed, Cells), sum_list(Cells, Sum) ), Sums),
    sum_list(Sums, Total),
    write(Total), nl.

solution(Seed, Cells) :-
    length(Cells, 81),
    between_all(Cells, 1, 9),
    findall(Group, group(Group), Groups),
    Grid =.. [grid|Cells],
    differ(Groups, Grid),
    clues(Cells, 0, Seed),
    once(labeling([ff], Cells)).

group(Places) :-
    member(Kind, [row, column, box]),
    between(0, 8, I),
    findall(Place, ( between(0, 8, J), place(Kind, I, J, Place) ), Places).

place(row, I, J, Place) :- Place is 9 * I + J + 1.
place(column, I, J, Place) :- Place is 9 * J + I + 1.
place(box, I, J, Place) :- Place is 27 * (I // 3) + 3 * (I mod 3) + 9 * (J // 3) + J mod 3 + 1.

differ([], _).
differ([Places|Groups], Grid) :-
    cells(Places, Grid, Cells),
    all_different(Cells),
    differ(Groups, Grid).

cells([], _, []).
cells([Place|Places], Grid, [Cell|Cells]) :-
    arg(Place, Grid, Cell),
    cells(Places, Grid, Cells).

% About three cells in ten are taken from a full grid.
clues([], _, _).
clues([Cell|Cells], Place, Seed) :-
    Random is (Seed * 1103515245 + 12345) mod 1073741824,
    (   Random // 256 mod 10 < 3
    ->  Cell is (Place mod 9 + Place // 9 * 3 + Place // 27) mod 9 + 1
    ;   true
    ),
    Next is Place + 1,
    clues(Cells, Next, Random).
