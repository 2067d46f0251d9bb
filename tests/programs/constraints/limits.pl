% Residual goals, and constraints that are deep, cyclic, too large or endless.

:- use_module(library(clpfd)).

main :-
    forall(residual(Goal), show_residue(Goal)),
    forall(limit(Goal), ( catch(( Goal -> Result = yes ; Result = no ), Ball, reason(Ball, Result)), print(Result), nl )).

show_residue(Goal) :-
    call(Goal),
    copy_term(Goal, Copy, Qualified),
    maplist(arg(2), Qualified, Goals),
    numbervars(Copy-Goals, 0, _),
    print(Goals), nl.

reason(Ball, Reason) :- ( Ball = error(Reason, _) -> true ; Reason = Ball ).

residual(_ #> 3).
residual(_ #= _ + 2).
residual(_ #< _).
residual(_ #>= _).
residual(_ #\= _ + 1).
residual(2 * _ + 3 * _ #= _ + 4).
residual(_ #= _ * _).
residual(X #= X).
residual(X * X #= 144).
residual(_ #> 3 #<==> _).
residual(_ in 1..3 #<==> _).
residual(( [X, Y] ins 1..3, all_distinct([X, Y]) )).
residual(( X in 1..2, Y in 5..6, X #< Y )).
residual(_ #< 100000000000000000000).

limit(( nested(left, 1200, X, Sum), Sum #= 2402, X == 2 )).
limit(( nested(right, 1200, X, Sum), Sum #= 2, X == 2 )).
limit(( X = X + 1, _ #= X )).
limit(( P = (P #/\ _), #\ P )).
limit(_ in 0..100000000000000000000).
limit(( all_different([X, _]), X = 100000000000000000000 )).
limit(( [X, Y] ins 0..100000, X #< Y, Y #< X )).
limit(call_with_time_limit(0.05, ( [X, Y] ins 0..1000000000000000, X #< Y, Y #< X ))).

nested(Side, Depth, X, Sum) :-
    length(Levels, Depth),
    foldl(level(Side, X), Levels, X, Sum).

level(left, X, _, Sum, Sum + X).
level(right, X, _, Sum, X - Sum).
