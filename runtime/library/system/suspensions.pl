% Goals that wait until one of several variables is bound. dif/2 and when/2 are built on these.
%
% The attribute of each variable lists terms suspension(Done, Variables, Goal, Residual), the
% newest first. Residual describes the constraint to the user.

'$suspend'(Watched, Module, Goal, Residual) :-
    term_variables(Watched, Variables),
    '$attach'(Variables, Module, suspension(_, Variables, Goal, Residual)).

'$attach'([], _, _).
'$attach'([Variable|Variables], Module, Suspension) :-
    ( get_attr(Variable, Module, Others) -> true ; Others = [] ),
    put_attr(Variable, Module, [Suspension|Others]),
    '$attach'(Variables, Module, Suspension).

% Each goal looks at its condition again, and suspends anew if it must.
'$resume'([], _).
'$resume'([suspension(Done, Variables, Goal, _)|Older], Module) :-
    '$resume'(Older, Module),
    (   var(Done)
    ->  Done = true,
        '$detach'(Variables, Module),
        call(Goal)
    ;   true
    ).

'$detach'([], _).
'$detach'([Variable|Variables], Module) :-
    (   get_attr(Variable, Module, Suspensions)
    ->  '$drop_finished'(Suspensions, Remaining),
        ( Remaining == [] -> del_attr(Variable, Module) ; put_attr(Variable, Module, Remaining) )
    ;   true
    ),
    '$detach'(Variables, Module).

% Only those at the front go, which keeps the cost constant; the others are passed over later.
'$drop_finished'(Suspensions, Remaining) :-
    (   Suspensions = [suspension(Done, _, _, _)|Older], nonvar(Done)
    ->  '$drop_finished'(Older, Remaining)
    ;   Remaining = Suspensions
    ).

% Marking each as done reports it once. The caller undoes that by backtracking.
'$residual_goals'([], Goals, Goals).
'$residual_goals'([suspension(Done, _, _, Residual)|Older], Goals, Tail) :-
    '$residual_goals'(Older, Goals, Rest),
    ( var(Done) -> Done = true, Rest = [Residual|Tail] ; Rest = Tail ).
