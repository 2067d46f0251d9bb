% The expansion of terms and goals by the program's hooks.

:- dynamic '$quotation_syntax'/2.

'$quotation_syntax'(string, strings).

%! expand_term(+Term, -Expanded): Expanded is the clause, or list of clauses, that loading Term would give.
expand_term(Term, Expanded) :-
    must_be(acyclic, Term),
    '$source_module'(Module),
    '$apply_term_hooks'(Module, Term, Terms),
    '$expand_bodies'(Terms, Module, Clauses),
    (   Clauses = [Clause]
    ->  Expanded = Clause
    ;   Expanded = Clauses
    ).

%! expand_goal(+Goal, -Expanded): Expanded is Goal after goal_expansion/2.
expand_goal(Goal, Expanded) :-
    must_be(acyclic, Goal),
    '$source_module'(Module),
    '$expand_goal_functions'(Module, Goal, Plain),
    '$expand_goal'(Plain, Module, [], Result),
    Expanded = Result.

'$expand_bodies'([], _, []).
'$expand_bodies'([Term|Terms], Module, [Clause|Clauses]) :-
    ( dcg_translate_rule(Term, Rule) -> true ; Rule = Term ),
    '$expand_functions'(Module, Rule, Plain),
    '$expand_goals'(Module, Plain, Clause),
    '$expand_bodies'(Terms, Module, Clauses).

% Test chooses among the solutions of the hook, so what a rejected one has bound is undone.
'$hook'(Module, Name, From, To, Test) :-
    (   Goal =.. [Name, From, _, To, _]
    ;   Goal =.. [Name, From, To]
    ),
    '$has_hook'(Module, Goal),
    '$run_hook'(Module, Goal, (Goal, Test)),
    !.

'$apply_term_hooks'(Module, Term, Terms) :-
    '$scopes'(Module, Modules),
    '$apply_hooks_of'(Modules, [Term], Terms).

'$apply_hooks_of'([], Terms, Terms).
'$apply_hooks_of'([Module|Modules], Terms0, Terms) :-
    '$apply_hook_to'(Terms0, Module, Terms1),
    '$apply_hooks_of'(Modules, Terms1, Terms).

'$apply_hook_to'([], _, []).
'$apply_hook_to'([Term|Terms], Module, Expanded) :-
    (   nonvar(Term),
        '$hook'(Module, term_expansion, Term, Result, true)
    ->  (   is_list(Result)
        ->  flatten(Result, Flat),
            append(Flat, Rest, Expanded)
        ;   Expanded = [Result|Rest]
        )
    ;   Expanded = [Term|Rest]
    ),
    '$apply_hook_to'(Terms, Module, Rest).

'$expand_goals'(Module, Clause, Expanded) :-
    (   var(Clause)
    ->  Expanded = Clause
    ;   Clause = (Head :- Body0)
    ->  Expanded = (Head :- Body),
        '$expand_goal'(Body0, Module, [], Body)
    ;   Clause = (Head0 => Body0)
    ->  Expanded = (Head => Body),
        (   nonvar(Head0),
            Head0 = (Pattern, Guard0)
        ->  Head = (Pattern, Guard),
            '$expand_goal'(Guard0, Module, [], Guard)
        ;   Head = Head0
        ),
        '$expand_goal'(Body0, Module, [], Body)
    ;   Clause = (:- Body0)
    ->  Expanded = (:- Body),
        '$expand_goal'(Body0, Module, [], Body)
    ;   Expanded = Clause
    ).

% Open holds the goals whose expansions are being expanded. Meeting one of them again ends that.
'$expand_goal'(Goal, Module, Open, Expanded) :-
    (   \+ callable(Goal)
    ->  Expanded = Goal
    ;   Goal = Inner:Plain
    ->  (   atom(Inner)
        ->  Expanded = Inner:Result,
            '$expand_in_module'(Plain, Inner, Open, Result)
        ;   Expanded = Goal
        )
    ;   \+ ( member(Earlier, Open), Earlier == Goal ),
        '$scopes'(Module, Modules),
        member(Owner, Modules),
        '$hook'(Owner, goal_expansion, Goal, Next, Goal \== Next)
    ->  length(Open, Depth),
        (   Depth < 256
        ->  '$expand_goal'(Next, Module, [Goal|Open], Result)
        ;   throw(error(resource_error(goal_expansion_depth), _))
        ),
        % Left of `;`, a bare condition would take the other branch for its own.
        (   nonvar(Result),
            ( Result = (_ -> _) ; Result = (_ *-> _) )
        ->  Expanded = (Result, true)
        ;   Expanded = Result
        )
    ;   '$goal_modes'(Goal, Module, Modes)
    ->  Goal =.. [Name|Arguments],
        '$expand_arguments'(Arguments, Modes, Module, Open, Results),
        Expanded =.. [Name|Results]
    ;   Expanded = Goal
    ).

% The hooks take Module for the one that is being loaded.
'$expand_in_module'(Goal, Module, Open, Expanded) :-
    '$source_module'(Outer),
    '$set_source_module'(Module),
    catch(system:'$expand_goal'(Goal, Module, Open, Expanded), Ball, true),
    '$set_source_module'(Outer),
    ( var(Ball) -> true ; throw(Ball) ).

'$goal_modes'((_, _), _, [0, 0]).
'$goal_modes'((_ ; _), _, [0, 0]).
'$goal_modes'((_ -> _), _, [0, 0]).
'$goal_modes'((_ *-> _), _, [0, 0]).
'$goal_modes'(\+ _, _, [0]).
'$goal_modes'(initialization(_), _, [0]).
'$goal_modes'(initialization(_, _), _, [0, +]).
'$goal_modes'(Goal, Module, Modes) :-
    functor(Goal, Name, Arity),
    functor(Head, Name, Arity),
    (   '$meta_predicate'(Head, Module)
    ->  true
    ;   predicate_property(Module:Goal, meta_predicate(Head))
    ),
    Head =.. [_|Modes].

'$expand_arguments'([], [], _, _, []).
'$expand_arguments'([Argument|Arguments], [Mode|Modes], Module, Open, [Result|Results]) :-
    '$expand_argument'(Mode, Argument, Module, Open, Result),
    '$expand_arguments'(Arguments, Modes, Module, Open, Results).

'$expand_argument'(Mode, Argument, Module, Open, Result) :-
    (   Mode == (^),
        nonvar(Argument),
        Argument = Free^Goal
    ->  Result = Free^Inner,
        '$expand_argument'(Mode, Goal, Module, Open, Inner)
    ;   ( Mode == 0 ; Mode == (^) )
    ->  '$expand_goal'(Argument, Module, Open, Result)
    ;   integer(Mode),
        '$expand_closure'(Argument, Mode, Module, Open, Closure)
    ->  Result = Closure
    ;   Result = Argument
    ).

% A closure is expanded as the goal that it becomes. Where the result is no closure, a lambda holds it.
'$expand_closure'(Closure, Count, Module, Open, Expanded) :-
    callable(Closure),
    Closure \= _:_,
    Closure \= _>>_,
    length(Extra, Count),
    Closure =.. Parts,
    append(Parts, Extra, AllParts),
    Goal =.. AllParts,
    '$expand_goal'(Goal, Module, Open, Result),
    Result \== Goal,
    term_variables(Extra, Unbound),
    Unbound == Extra,
    (   callable(Result),
        Result =.. ResultParts,
        length(Last, Count),
        append(Front, Last, ResultParts),
        Last == Extra,
        Front = [_|_],
        \+ ( member(Variable, Extra), sub_var(Variable, Front) )
    ->  Expanded =.. Front
    ;   term_variables(Closure, Shared),
        Expanded = ({Shared}/Extra>>Result)
    ).
