% The shortest schedule for 7 jobs on 6 machines. The search orders each pair of tasks on a machine.

main :-
    jobs(1, 7, 5, End, Tasks, []),
    pairs(Tasks, Orders, []),
    shorten(Orders, End, 1000, Shortest),
    write(Shortest), nl.

shorten(Orders, End, Known, Shortest) :-
    findall(Length, once(( End #< Known, label(Orders), fd_inf(End, Length) )), Found),
    ( Found = [Better] -> shorten(Orders, End, Better, Shortest) ; Shortest = Known ).

jobs(Job, Count, Seed, End, Tasks, Tail) :-
    (   Job > Count
    ->  Tasks = Tail
    ;   between_all([Start, End], 0, 1000),
        tasks([1, 2, 3, 4, 5, 6], Seed, Last, Start, End, Tasks, Rest),
        Next is Job + 1,
        jobs(Next, Count, Last, End, Rest, Tail)
    ).

tasks([], Seed, Seed, Ready, End, Tasks, Tasks) :- Ready #=< End.
tasks([M|Ms], Seed, Last, Start, End, [task(Machine, Start, Length)|Tasks], Tail) :-
    Random is (Seed * 1103515245 + 12345) mod 1073741824,
    length([M|Ms], Left),
    Index is Random // 65536 mod Left,
    nth0(Index, [M|Ms], Machine),
    delete([M|Ms], Machine, Others),
    Length is Random // 256 mod 20 + 1,
    between_all([Next], 0, 1000),
    Start + Length #=< Next,
    tasks(Others, Random, Last, Next, End, Tasks, Tail).

pairs([], Orders, Orders).
pairs([Task|Tasks], Orders, Tail) :-
    rivals(Tasks, Task, Orders, Rest),
    pairs(Tasks, Rest, Tail).

rivals([], _, Orders, Orders).
rivals([task(M, T, E)|Tasks], task(Machine, S, D), Orders, Tail) :-
    (   M == Machine
    ->  ends_before(S + D, T, First),
        ends_before(T + E, S, Second),
        First + Second #= 1,
        Orders = [First|Rest]
    ;   Orders = Rest
    ),
    rivals(Tasks, task(Machine, S, D), Rest, Tail).
