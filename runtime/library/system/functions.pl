% Functional notation: each Dict.Function becomes a call of '.'/3, just before the goal that has it.

'$expand_functions'(Module, Term, Expanded) :-
    (   '$has_dots'(Term)
    ->  '$clause_functions'(Term, Module, Expanded)
    ;   Expanded = Term
    ).

'$clause_functions'(Term, Module, Expanded) :-
    (   Term = (:- Goal)
    ->  Expanded = (:- Plain),
        '$expand_goal_functions'(Module, Goal, Plain)
    ;   Term = (?- Goal)
    ->  '$clause_functions'((:- Goal), Module, Expanded)
    ;   Term = (Left => Body)
    ->  ( nonvar(Left), Left = (Head, Guard) -> true ; Left = Head, Guard = true ),
        '$take_dots'(Head, PlainHead, Start, PlainBody),
        '$expand_goal_functions'(Module, Guard, PlainGuard),
        '$expand_goal_functions'(Module, Body, PlainBody),
        ( Guard == true -> Expanded = (PlainHead => Start) ; Expanded = (PlainHead, PlainGuard => Start) )
    ;   ( Term = (Head :- Body) -> true ; Head = Term, Body = true ),
        '$expand_goal_functions'(Module, Body, PlainBody),
        (   '$function_head'(Head, Value, Result, PlainHead)
        ->  '$goal_after_dots'(Value, Result, true, Finish),
            '$conjoin'(PlainBody, Finish, Whole)
        ;   nonvar(Head),
            Head = '$dot'(_, _)
        ->  throw(error(permission_error(define, functional_notation, Head),
                        context(_, 'a full stop needs a space or a line break after it')))
        ;   '$goal_after_dots'(Head, PlainHead, PlainBody, Whole)
        ),
        ( Whole == true -> Expanded = PlainHead ; Expanded = (PlainHead :- Whole) )
    ).

% Dict.name(Arguments) := Value defines name(Arguments, Dict, Result).
'$function_head'(Head, Value, Result, Plain) :-
    nonvar(Head),
    (   Head = Module:Inner
    ->  Plain = Module:Rest,
        '$function_head'(Inner, Value, Result, Rest)
    ;   Head = (Left := Value),
        nonvar(Left),
        (   Left = Module:Inner
        ->  '$function_head'(Module:(Inner := Value), Value, Result, Plain)
        ;   Left = '$dot'(Dict, Function),
            must_be(compound, Function),
            compound_name_arguments(Function, Name, Arguments),
            append(Arguments, [Dict, Result], All),
            Plain =.. [Name|All]
        )
    ).

'$conjoin'(First, Second, Both) :-
    (   First == true
    ->  Both = Second
    ;   Second == true
    ->  Both = First
    ;   Both = (First, Second)
    ).

'$goal_after_dots'(Term, Plain, Goal, Whole) :-
    '$dot_calls'(Term, Plain, Calls, []),
    '$calls_before'(Calls, Goal, Whole).

'$take_dots'(Term, Plain, Whole, Goal) :-
    '$dot_calls'(Term, Plain, Calls, []),
    foldl('$put_before', Calls, Whole, Goal).

'$put_before'(Call, (Call, Rest), Rest).

'$calls_before'([], Goal, Goal).
'$calls_before'([Call|Calls], Goal, Whole) :-
    '$calls_before'(Calls, Goal, Rest),
    '$conjoin'(Call, Rest, Whole).

% Innermost first, and from the left.
'$dot_calls'(Term, Plain, Calls, Rest) :-
    (   compound(Term)
    ->  compound_name_arguments(Term, Name, Arguments),
        foldl('$dot_calls', Arguments, Results, Calls, Last),
        (   Name == '$dot',
            Results = [Dict, Function]
        ->  Last = ['.'(Dict, Function, Plain)|Rest]
        ;   compound_name_arguments(Plain, Name, Results),
            Last = Rest
        )
    ;   Plain = Term,
        Calls = Rest
    ).

'$expand_goal_functions'(Module, Goal, Expanded) :-
    (   '$has_dots'(Goal)
    ->  '$goal_functions'(Goal, Module, Expanded)
    ;   Expanded = Goal
    ).

'$goal_functions'(Goal, Module, Expanded) :-
    (   \+ compound(Goal)
    ->  Expanded = Goal
    ;   Goal = Inner:Plain,
        atom(Inner)
    ->  Expanded = Inner:Result,
        '$goal_functions'(Plain, Inner, Result)
    ;   Goal \= '$dot'(_, _),
        '$goal_modes'(Goal, Module, Modes)
    ->  compound_name_arguments(Goal, Name, Arguments),
        foldl('$argument_functions'(Module), Modes, Arguments, Results, Calls, []),
        compound_name_arguments(Plain, Name, Results),
        '$calls_before'(Calls, Plain, Expanded)
    ;   '$goal_after_dots'(Goal, Plain, Plain, Expanded)
    ).

'$argument_functions'(Module, Mode, Argument, Result, Calls, Rest) :-
    (   Mode == 0
    ->  '$goal_functions'(Argument, Module, Result),
        Calls = Rest
    ;   Mode == (^)
    ->  '$quantified_functions'(Argument, Module, Result),
        Calls = Rest
    ;   integer(Mode),
        nonvar(Argument),
        Argument = (Parameters>>Body)
    ->  Result = (Parameters>>Plain),
        '$goal_functions'(Body, Module, Plain),
        Calls = Rest
    ;   '$dot_calls'(Argument, Result, Calls, Rest)
    ).

% The variables that take the values of functions are not free ones of bagof/3.
'$quantified_functions'(Goal, Module, Expanded) :-
    (   nonvar(Goal),
        Goal = Free^Inner
    ->  Expanded = Free^Result,
        '$quantified_functions'(Inner, Module, Result)
    ;   '$goal_functions'(Goal, Module, Plain),
        term_variables(Goal, Old),
        term_variables(Old-Plain, All),
        append(Old, New, All),
        ( New == [] -> Expanded = Plain ; Expanded = New^Plain )
    ).
