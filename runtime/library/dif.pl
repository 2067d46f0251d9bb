:- module(dif, [dif/2]).

%! dif(?Left, ?Right): Left and Right are different terms, now and after any later binding.
dif(Left, Right) :-
    (   unifiable(Left, Right, Unifier)
    ->  Unifier = [_|_],
        sides(Unifier, [], Variables, [], Values),
        watched(Unifier, Watched),
        pack(Variables, Values, NewLeft, NewRight),
        '$suspend'(Watched, dif, dif:dif(NewLeft, NewRight), dif(NewLeft, NewRight))
    ;   true
    ).

sides([], Variables, Variables, Values, Values).
sides([Variable = Value|Unifier], Variables0, Variables, Values0, Values) :-
    sides(Unifier, [Variable|Variables0], Variables, [Value|Values0], Values).

% An equation can only come to hold when a variable that is one of its sides is bound.
watched([], []).
watched([Variable = Value|Unifier], [Variable|Watched]) :-
    ( var(Value) -> Watched = [Value|More] ; Watched = More ),
    watched(Unifier, More).

pack([Variable], [Value], Left, Right) :- !,
    ( var(Value), Value @< Variable -> Left = Value, Right = Variable ; Left = Variable, Right = Value ).
pack(Variables, Values, Left, Right) :-
    Left =.. [f|Variables],
    Right =.. [f|Values].

attr_unify_hook(Suspensions, _) :- '$resume'(Suspensions, dif).

attribute_goals(Variable) -->
    { get_attr(Variable, dif, Suspensions) },
    '$residual_goals'(Suspensions).
