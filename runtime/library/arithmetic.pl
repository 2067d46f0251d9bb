:- module(arithmetic, [arithmetic_function/1, arithmetic_expression_value/2]).

% Functions that a program defines by predicates. Evaluation itself never learns of them: goals are rewritten.

:- meta_predicate arithmetic_function(:), arithmetic_expression_value(:, -).
:- declarations([arithmetic_function/1]).
:- dynamic function/3.

%! arithmetic_function(:Name/Arity): Arithmetic in later clauses may use the function, whose value is the last argument of Name/Arity+1.
arithmetic_function(Declared) :-
    strip_module(Declared, Outer, Indicator),
    (   Indicator = Qualified/Arity
    ->  strip_module(Outer:Qualified, Module, Name)
    ;   type_error(predicate_indicator, Indicator)
    ),
    must_be(atom, Name),
    must_be(nonneg, Arity),
    (   function(_, _, _)
    ->  true
    ;   assertz((system:goal_expansion(Goal, Expanded) :- expand_arithmetic(Goal, Expanded)))
    ),
    (   function(Name, Arity, Module)
    ->  true
    ;   assertz(function(Name, Arity, Module))
    ).

%! arithmetic_expression_value(:Expression, -Value): As is/2 with the program's functions, which get their arguments unevaluated; fails for an unknown function.
arithmetic_expression_value(Qualified, Value) :-
    strip_module(Qualified, Module, Expression),
    must_be(acyclic, Expression),
    value(Module, Expression, Value).

value(Module, Expression, Value) :-
    (   ( var(Expression) ; number(Expression) )
    ->  Value is Expression
    ;   is_declared(Module, Expression)
    ->  call(Module:Expression, Value)
    ;   Expression = roundtoward(Inner, Mode)
    ->  value(Module, Inner, Number),
        Value is roundtoward(Number, Mode)
    ;   is_built_in(Expression),
        Expression =.. [Name|Arguments],
        maplist(value(Module), Arguments, Values),
        Plain =.. [Name|Values],
        Value is Plain
    ).

is_declared(Module, Term) :-
    callable(Term),
    functor(Term, Name, Arity),
    function(Name, Arity, Home),
    default_module(Module, Home),
    !.

is_built_in(Term) :-
    callable(Term),
    functor(Term, Name, Arity),
    functor(Head, Name, Arity),
    once(current_arithmetic_function(Head)).

% Fails for a goal that uses none of the program's functions, which leaves it as it is.
expand_arithmetic(Goal, Expanded) :-
    compound(Goal),
    compound_name_arguments(Goal, Name, [Left, Right]),
    memberchk(Name, [is, =:=, =\=, <, >, =<, >=]),
    prolog_load_context(module, Module),
    (   Name == (is), var(Left), is_replaced(Module, Right)
    ->  phrase(function_call(Right, Module, Left), Goals)
    ;   (   Name == (is)
        ->  Last = (Left is Plain),
            phrase(lifted(Right, Module, Plain), Calls)
        ;   phrase(all_lifted([Left, Right], Module, Sides), Calls),
            Last =.. [Name|Sides]
        ),
        Calls \== [],
        append(Calls, [Last], Goals)
    ),
    comma_list(Expanded, Goals).

% Here a built-in function wins over the program's.
is_replaced(Module, Term) :-
    is_declared(Module, Term),
    \+ is_built_in(Term).

% Plain is Term with a variable for each of the program's functions, and the goals bind those.
lifted(Term, Module, Plain) -->
    (   { is_replaced(Module, Term) }
    ->  function_call(Term, Module, Plain)
    ;   { compound(Term), Term \= [_|_] }
    ->  { Term =.. [Name|Arguments] },
        all_lifted(Arguments, Module, Plains),
        { Plain =.. [Name|Plains] }
    ;   { Plain = Term }
    ).

all_lifted([], _, []) --> [].
all_lifted([Term|Terms], Module, [Plain|Plains]) -->
    lifted(Term, Module, Plain),
    all_lifted(Terms, Module, Plains).

function_call(Term, Module, Value) -->
    { Term =.. [Name|Arguments] },
    passed(Arguments, Module, Value, Passed),
    { Goal =.. [Name|Passed] },
    [Goal].

passed([], _, Value, [Value]) --> [].
passed([Argument|Arguments], Module, Value, [Passed|Rest]) -->
    lifted(Argument, Module, Plain),
    (   { var(Plain) ; number(Plain) ; string(Plain) ; Plain = [_] }
    ->  { Passed = Plain }
    ;   [Passed is Plain]
    ),
    passed(Arguments, Module, Value, Rest).
