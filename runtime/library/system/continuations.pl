% Delimited continuations, over extensions/continuations.rs.

:- meta_predicate reset(0, ?, -).

%! reset(:Goal, ?Ball, -Continuation): Proves Goal. Continuation is 0 if that ends, or the rest of it if it calls shift(Ball).
reset(Goal, Ball, Continuation) :-
    '$reset'(Goal, Ball, Continuation).
