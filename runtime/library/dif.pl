:- module(dif, [dif/2]).

%! dif(?Left, ?Right): Left and Right are different terms, now and after any later binding.
dif(Left, Right) :-
    (   unifiable(Left, Right, Unifier)
    ->  Unifier \== [],
        sides(Unifier, [], Variables, [], Values),
        length(Unifier, Count),
        (   Count =< 16
        ->  watched(Variables, Values, Watched),
            pack(Variables, Values, Packed, Other),
            '$suspend'(Watched, dif, dif:dif(Packed, Other), dif(Packed, Other))
        ;   watch_each(Variables, Values, equations(_, Variables, Values))
        )
    ;   true
    ).

% Many equations are watched one by one, so that a binding does not solve all of them again.
% They share equations(Over, Lefts, Rights), whose first argument is bound once they cannot all hold.
watch_each([], [], _).
watch_each([Variable|Variables], [Value|Values], All) :-
    watched([Variable], [Value], Watched),
    '$suspend'(Watched, dif, dif:look_again(Variable, Value, All), All),
    watch_each(Variables, Values, All).

look_again(Left, Right, All) :-
    All = equations(Over, Lefts, Rights),
    (   nonvar(Over)
    ->  true
    ;   Left == Right
    ->  Lefts \== Rights
    ;   unifiable(Left, Right, Unifier)
    ->  sides(Unifier, [], Variables, [], Values),
        watch_each(Variables, Values, All)
    ;   Over = true,
        term_variables(All, Variables),
        maplist(release, Variables)
    ).

release(Variable) :-
    (   get_attr(Variable, dif, Suspensions)
    ->  exclude(is_over, Suspensions, Remaining),
        ( Remaining == [] -> del_attr(Variable, dif) ; put_attr(Variable, dif, Remaining) )
    ;   true
    ).

is_over(suspension(Done, _, _, Residual)) :-
    ( nonvar(Done) -> true ; Residual = equations(Over, _, _), nonvar(Over) ).

sides([], Variables, Variables, Values, Values).
sides([Variable = Value|Unifier], Variables0, Variables, Values0, Values) :-
    sides(Unifier, [Variable|Variables0], Variables, [Value|Values0], Values).

% An equation can only come to hold when a variable that is one of its sides is bound.
watched([], [], []).
watched([Variable|Variables], [Value|Values], [Variable|Watched]) :-
    ( var(Value) -> Watched = [Value|More] ; Watched = More ),
    watched(Variables, Values, More).

pack([Variable], [Value], Left, Right) :- !,
    ( var(Value), Value @< Variable -> Left = Value, Right = Variable ; Left = Variable, Right = Value ).
pack(Variables, Values, Left, Right) :-
    Left =.. [f|Variables],
    Right =.. [f|Values].

attr_unify_hook(Suspensions, _) :- '$resume'(Suspensions, dif).

attribute_goals(Variable) -->
    { get_attr(Variable, dif, Suspensions),
      '$residual_goals'(Suspensions, Residuals, [])
    },
    foldl(residual_goal, Residuals).

residual_goal(dif(Left, Right)) --> [dif(Left, Right)].
residual_goal(equations(Over, Lefts, Rights)) -->
    (   { var(Over), Over = true, unifiable(Lefts, Rights, Unifier) }
    ->  { sides(Unifier, [], Variables, [], Values), pack(Variables, Values, Left, Right) },
        [dif(Left, Right)]
    ;   []
    ).
