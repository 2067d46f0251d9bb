% Places N queens so that none attacks another, and counts the ways to do it.
%
%     plc examples/queens.pl && ./queens 10

main :-
    (   current_prolog_flag(argv, Arguments),
        last(Arguments, Argument),
        atom_number(Argument, Size)
    ->  true
    ;   Size = 8
    ),
    (   queens(Size, Queens)
    ->  maplist(print_row(Size), Queens)
    ;   true
    ),
    aggregate_all(count, queens(Size, _), Count),
    format("~D solutions~n", [Count]).

queens(Size, Queens) :-
    numlist(1, Size, Columns),
    place(Columns, [], Queens).

place([], Queens, Queens).
place(Columns, Placed, Queens) :-
    select(Column, Columns, Free),
    safe(Placed, Column, 1),
    place(Free, [Column|Placed], Queens).

safe([], _, _).
safe([Other|Others], Column, Distance) :-
    abs(Column - Other) =\= Distance,
    Further is Distance + 1,
    safe(Others, Column, Further).

print_row(Size, Queen) :-
    forall(between(1, Size, Column), ( Column =:= Queen -> write(' Q') ; write(' .') )),
    nl.
