:- module(dif, [dif/2]).

%! dif(?Left, ?Right): Left and Right are different terms, now and after any later binding.
dif(Left, Right) :-
    differ(Left, Right, [], []).

% Left and Right differ, or else some pair of the two lists does. Only a few equations are watched at
% a time, so that binding long lists element by element takes linear time.
differ(Left, Right, Lefts, Rights) :-
    (   unifiable(Left, Right, Unifier)
    ->  (   Unifier == []
        ->  Lefts = [_|_],
            first_few(Lefts, Rights, NextLefts, NextRights, LaterLefts, LaterRights),
            differ(NextLefts, NextRights, LaterLefts, LaterRights)
        ;   sides(Unifier, [], Variables, [], Values),
            suspend(Variables, Values, Lefts, Rights)
        )
    ;   true
    ).

suspend(AllVariables, AllValues, Lefts, Rights) :-
    first_few(AllVariables, AllValues, Variables, Values, MoreVariables, MoreValues),
    append(MoreVariables, Lefts, LaterLefts),
    append(MoreValues, Rights, LaterRights),
    watched(Variables, Values, Watched),
    pack(Variables, Values, Left, Right),
    ( LaterLefts == [] -> Residual = dif(Left, Right) ; Residual = dif([Left|LaterLefts], [Right|LaterRights]) ),
    '$suspend'(Watched, dif, dif:differ(Left, Right, LaterLefts, LaterRights), Residual).

first_few(Lefts, Rights, FirstLefts, FirstRights, LaterLefts, LaterRights) :-
    first(Lefts, Rights, 16, FirstLefts, FirstRights, LaterLefts, LaterRights).

first(Lefts, Rights, Count, FirstLefts, FirstRights, LaterLefts, LaterRights) :-
    (   Count > 0,
        Lefts = [Left|MoreLefts],
        Rights = [Right|MoreRights]
    ->  FirstLefts = [Left|OtherLefts],
        FirstRights = [Right|OtherRights],
        Fewer is Count - 1,
        first(MoreLefts, MoreRights, Fewer, OtherLefts, OtherRights, LaterLefts, LaterRights)
    ;   FirstLefts = [],
        FirstRights = [],
        LaterLefts = Lefts,
        LaterRights = Rights
    ).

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
    { get_attr(Variable, dif, Suspensions) },
    '$residual_goals'(Suspensions).
