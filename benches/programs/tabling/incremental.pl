% An incremental closure of many small graphs, asked again after each change to one of them.

:- table (path/2, size/2, total/1) as incremental.
:- dynamic edge/2 as incremental.

main :-
    forall(( between(0, 3999, From), From mod 40 < 39 ), ( To is From + 1, assertz(edge(From, To)) )),
    numlist(1, 600, Steps),
    foldl(update, Steps, 0, Sum),
    print(Sum), nl.

update(Step, Sum0, Sum) :-
    From is Step * 37 mod 300 * 13,
    To is From // 40 * 40 + Step * 7 mod 300 mod 40,
    ( retract(edge(From, To)) -> true ; assertz(edge(From, To)) ),
    total(Total),
    Sum is Sum0 + Total.

total(Total) :- aggregate_all(sum(Size), ( between(0, 99, Graph), size(Graph, Size) ), Total).

size(Graph, Size) :-
    Low is Graph * 40,
    High is Low + 39,
    aggregate_all(count, ( between(Low, High, From), path(From, _) ), Size).

path(X, Y) :- edge(X, Y).
path(X, Y) :- edge(X, Z), path(Z, Y).
