:- module(when, [when/2]).

:- meta_predicate when(+, 0).

%! when(+Condition, :Goal): Runs Goal once Condition holds: nonvar/1, ground/1 or ?=/2, joined by commas and semicolons.
when(Condition, Goal) :-
    (   acyclic_term(Condition) -> true ; check_depth(Condition, 10000) ),
    check(Condition),
    wait(Condition, Goal).

check(Condition) :-
    (   var(Condition)
    ->  instantiation_error(Condition)
    ;   joins(Condition, Left, Right)
    ->  check(Left),
        check(Right)
    ;   memberchk(Condition, [nonvar(_), ground(_), ?=(_, _)])
    ->  true
    ;   domain_error(when_condition, Condition)
    ).

% The terms that a condition tests may be cyclic, but not the condition itself.
check_depth(Condition, Depth) :-
    (   nonvar(Condition), joins(Condition, Left, Right)
    ->  ( Depth > 0 -> Less is Depth - 1 ; type_error(expression, Condition) ),
        check_depth(Left, Less),
        check_depth(Right, Less)
    ;   true
    ).

joins((Left, Right), Left, Right).
joins((Left ; Right), Left, Right).

wait(Condition, Goal) :-
    simplify(Condition, Remaining, Watched),
    (   Remaining == true
    ->  call(Goal)
    ;   '$suspend'(Watched, when, when:wait(Remaining, Goal), when(Remaining, Goal))
    ).

% Remaining is the part of a condition that does not hold yet. It cannot come to hold before a
% variable of Watched is bound.
simplify(nonvar(Term), Remaining, Term) :-
    ( var(Term) -> Remaining = nonvar(Term) ; Remaining = true ).
simplify(ground(Term), Remaining, Variable) :-
    ( nonground(Term, Variable) -> Remaining = ground(Term) ; Remaining = true ).
simplify(?=(Left, Right), Remaining, Unifier) :-
    ( unifiable(Left, Right, Unifier), Unifier \== [] -> Remaining = ?=(Left, Right) ; Remaining = true ).
simplify((Left, Right), Remaining, Watched) :-
    simplify(Left, First, FirstWatched),
    (   First == true
    ->  simplify(Right, Remaining, Watched)
    ;   Remaining = (First, Right),
        Watched = FirstWatched
    ).
simplify((Left ; Right), Remaining, FirstWatched-SecondWatched) :-
    simplify(Left, First, FirstWatched),
    simplify(Right, Second, SecondWatched),
    ( ( First == true ; Second == true ) -> Remaining = true ; Remaining = (First ; Second) ).

attr_unify_hook(Suspensions, _) :- '$resume'(Suspensions, when).

attribute_goals(Variable) -->
    { get_attr(Variable, when, Suspensions) },
    '$residual_goals'(Suspensions).
