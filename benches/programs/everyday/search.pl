% Sets and sorting: breadth-first search of the eight puzzle, and generations of the game of life.

main :-
    levels(20, [], [[0, 1, 2, 3, 4, 5, 6, 7, 8]], Sizes),
    print(Sizes), nl,
    generations(400, [0-1, 1-0, 1-1, 1-2, 2-0], Cells),
    length(Cells, Alive),
    setof(X-Height, Ys^(setof(Y, member(X-Y, Cells), Ys), length(Ys, Height)), Columns),
    transpose_pairs(Columns, ByHeight),
    last(ByHeight, Tallest),
    print(Alive/Tallest), nl.

levels(0, _, _, []) :- !.
levels(N, Previous, Frontier, [Size|Sizes]) :-
    findall(Next, (member(Board, Frontier), slide(Board, Next)), Found),
    sort(Found, Reached),
    ord_subtract(Reached, Previous, New),
    length(New, Size),
    M is N - 1,
    levels(M, Frontier, New, Sizes).

slide(Board, Next) :-
    nth0(Gap, Board, 0),
    adjacent(Gap, Place),
    nth0(Place, Board, Tile),
    maplist(exchange(Tile), Board, Next).

adjacent(A, B) :- A >= 3, B is A - 3.
adjacent(A, B) :- A < 6, B is A + 3.
adjacent(A, B) :- A mod 3 > 0, B is A - 1.
adjacent(A, B) :- A mod 3 < 2, B is A + 1.

exchange(Tile, Tile, 0) :- !.
exchange(Tile, 0, Tile) :- !.
exchange(_, Other, Other).

generations(0, Cells, Cells) :- !.
generations(N, Cells0, Cells) :-
    findall(Near, (member(Cell, Cells0), neighbour(Cell, Near)), Touched),
    msort(Touched, Sorted),
    clumped(Sorted, Counts),
    findall(Cell, member(Cell-3, Counts), Born),
    findall(Cell, member(Cell-2, Counts), Stable),
    ord_intersection(Stable, Cells0, Survivors),
    ord_union(Born, Survivors, Cells1),
    M is N - 1,
    generations(M, Cells1, Cells).

neighbour(X-Y, NearX-NearY) :-
    between(-1, 1, Dx),
    between(-1, 1, Dy),
    \+ (Dx =:= 0, Dy =:= 0),
    NearX is X + Dx,
    NearY is Y + Dy.
