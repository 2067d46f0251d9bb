% Counts the magic squares of order 4, leaving out rotations and reflections.

main :-
    findall(x, ( square(Cells), labeling([ff], Cells) ), All),
    length(All, Count),
    write(Count), nl.

square(Cells) :-
    Cells = [A, B, C, D, E, F, G, H, I, J, K, L, M, N, O, P],
    between_all(Cells, 1, 16),
    all_different(Cells),
    A + B + C + D #= 34, E + F + G + H #= 34, I + J + K + L #= 34, M + N + O + P #= 34,
    A + E + I + M #= 34, B + F + J + N #= 34, C + G + K + O #= 34, D + H + L + P #= 34,
    A + F + K + P #= 34, D + G + J + M #= 34,
    A #< D, A #< P, D #< M.
