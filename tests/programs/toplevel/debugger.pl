% Each port and each command of the debugger, from the top level.

parent(tom, bob).
parent(tom, liz).
parent(bob, ann). parent(bob, pat).

ancestor(Old, Young) :-
    parent(Old, Young).
ancestor(Old, Young) :-
    parent(Old, Middle),
    (   Middle \== liz
    ->  ancestor(Middle,
                 Young)
    ;   fail
    ).

boom(X) :- maplist(half, [2, a], X).
half(N, H) :- H is N / 2.

first(Child) :- parent(tom, Child), !.

greeting -->
    [hello],
    who.
who --> [world].

inspect(Result) :-
    Start = tom,
    trace,
    first(Child),
    notrace,
    Result = Start-Child.
