% Boolean constraints: counts the independent sets of a grid, and proves that pigeons cannot share too few holes.

:- use_module(library(clpb)).

main :-
    independent_sets(8, Count),
    ( pigeons(8, 7) -> Fit = yes ; Fit = no ),
    writeln(Count-Fit).

grid(Height, Width, Rows) :-
    length(Rows, Height),
    maplist(row(Width), Rows).

row(Width, Row) :- length(Row, Width).

columns([[]|_], []) :- !.
columns(Rows, [Column|Columns]) :-
    maplist(first_and_rest, Rows, Column, Rests),
    columns(Rests, Columns).

first_and_rest([First|Rest], First, Rest).

independent_sets(Size, Count) :-
    grid(Size, Size, Rows),
    columns(Rows, Columns),
    foldl(no_neighbours, Rows, 1, Across),
    foldl(no_neighbours, Columns, Across, Formula),
    sat_count(Formula, Count).

no_neighbours([_], Formula, Formula) :- !.
no_neighbours([A, B|Cells], Formula0, Formula) :-
    no_neighbours([B|Cells], Formula0 * ~(A*B), Formula).

pigeons(Pigeons, Holes) :-
    grid(Pigeons, Holes, Rows),
    columns(Rows, Columns),
    maplist(has_count([1]), Rows),
    maplist(has_count([0, 1]), Columns).

has_count(Counts, Cells) :- sat(card(Counts, Cells)).
