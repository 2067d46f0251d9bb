% What programs in the parenthesised syntax call as they run.

:- module(vpi,
          [ '$vpi_call'/1, '$vpi_assert'/1, '$vpi_retract'/1, '$vpi_print'/1, '$vpi_answer'/2,
            '$vpi_value'/2, '$vpi_list'/1, '$vpi_ask'/3
          ]).

'$vpi_call'(Form) :-
    '$vpi_goal'(Form, Goal),
    functor(Goal, Name, Arity),
    % A declaration gives no arity, so this may be the first that is heard of it.
    ( system:'$vpi_declared'(Name, dynamic) -> dynamic(user:Name/Arity) ; true ),
    call(user:Goal).

'$vpi_assert'([]).
'$vpi_assert'([Rule|Rules]) :-
    '$vpi_clause'(Rule, Head, Body),
    assertz(user:(Head :- Body)),
    '$vpi_assert'(Rules).

'$vpi_retract'([]).
'$vpi_retract'([Rule|Rules]) :-
    '$vpi_pattern'(Rule, Head, Tail),
    (   ( Tail == [] ; Tail == [if] )
    ->  retract(user:Head)
    ;   clause(user:Head, Body, Reference),
        tail_of(Body, Tail),
        erase(Reference)
    ),
    !,
    '$vpi_retract'(Rules).

'$vpi_print'(Terms) :-
    \+ \+ ( show_functions(Terms), print_terms(Terms) ),
    nl.

print_terms([]).
print_terms([Term|Terms]) :-
    '$vpi_write'(Term, false, []),
    ( Terms == [] -> true ; put_char(' ') ),
    print_terms(Terms).

% A query at the prompt, which the debugger may step through, show and start again.
'$vpi_ask'(Goal, Goals, Names) :-
    catch(\+ \+ ask(Goal, Goals, Names), '$rerun', '$vpi_ask'(Goal, Goals, Names)).

ask(Goal, Goals, Names) :-
    b_setval('$query', Goal-Names),
    ( '$debug_query'(Goal) -> '$vpi_answer'(Goals, Names) ; '$vpi_answer'(no, []) ).

% A query with its bindings, or `no`. Its goals stand side by side.
'$vpi_answer'(Goals, Names) :-
    format('~N'),
    (   Goals == no
    ->  write(no)
    ;   \+ \+ ( show_functions(Goals), put_char('('), write_goals(Goals, Names), put_char(')') )
    ),
    nl.

write_goals([], _).
write_goals([Goal|Goals], Names) :-
    '$vpi_write'(Goal, true, Names),
    ( Goals = [Next|_], \+ ( compound(Goal), compound(Next) ) -> put_char(' ') ; true ),
    write_goals(Goals, Names).

% The `list` command: the rules of Name, or with [Name, N] only the Nth.
'$vpi_list'([Name|Numbers]) :-
    findall(Head-Body, ( current_predicate(user:Name/Arity), functor(Head, Name, Arity), clause(user:Head, Body) ), Rules),
    forall(( nth1(Number, Rules, Rule), ( Numbers == [] -> true ; Numbers = [Number] ) ), list_rule(Rule)).

list_rule(Head-Body) :-
    tail_of(Body, Tail),
    Head =.. Relation,
    term_variables(Relation-Tail, Variables),
    foldl(name_variable, Variables, Names, 1, _),
    '$vpi_write'([Relation|Tail], true, Names),
    nl.

name_variable(Variable, Name=Variable, Number, Next) :-
    atom_concat('?x', Number, Name),
    Next is Number+1.

% What follows the head in the rule that Body came from. Functions go back into their places.
tail_of(Body, Tail) :-
    forms_of(Body, Forms, []),
    ( Forms == [] -> Tail = [] ; Tail = [if|Forms] ).

forms_of(true) --> !.
forms_of((First, Rest)) --> !, forms_of(First), forms_of(Rest).
forms_of((_ -> _ ; '$vpi_value'(Function, Value))) --> !, { Value = Function }.
forms_of('$vpi_value'(Function, Value)) --> !, { Value = Function }.
forms_of((First ; Rest)) --> !, { branches_of((First ; Rest), Branches) }, [[or|Branches]].
forms_of(\+ Goal) --> !, { form_of(Goal, Form) }, [[not, Form]].
forms_of(!) --> !, [[cut]].
forms_of('$vpi_call'(Form)) --> !, [Form].
forms_of('$vpi_print'(Terms)) --> !, [[print|Terms]].
forms_of('$vpi_assert'(Rules)) --> !, [[assert|Rules]].
forms_of('$vpi_retract'(Rules)) --> !, [[retract|Rules]].
forms_of(Goal) --> { Goal =.. Form }, [Form].

form_of(Goal, Form) :-
    forms_of(Goal, Forms, []),
    ( Forms = [Only] -> Form = Only ; Forms == [] -> Form = [true] ; Form = [and|Forms] ).

branches_of(Goal, [Form|Forms]) :-
    (   Goal = (First ; Rest)
    ->  form_of(First, Form),
        branches_of(Rest, Forms)
    ;   form_of(Goal, Form),
        Forms = []
    ).

% Value is what Function evaluates to, now or as soon as its arguments allow.
'$vpi_value'(Function, Value) :-
    (   compound(Value), \+ is_list(Value)
    ->  Value = Function
    ;   '$vpi_evaluate'(Function, Outcome),
        settle(Outcome, Function, Value)
    ).

settle(value(Result), _, Value) :- Value = Result.
settle(inert, Function, Value) :- Value = Function.
settle(waiting(Operand), Function, Value) :-
    Pending = pending(Function, Value, _),
    watch(Operand, Pending),
    ( var(Value) -> watch(Value, Pending) ; true ).
settle(error(Formal), Function, Value) :-
    (   var(Value)
    ->  watch(Value, pending(Function, Value, _))
    ;   functor(Function, Name, Arity),
        throw(error(Formal, context(Name/Arity, _)))
    ).

watch(Variable, Pending) :-
    ( get_attr(Variable, vpi, Others) -> true ; Others = [] ),
    put_attr(Variable, vpi, [Pending|Others]).

attr_unify_hook([], _).
attr_unify_hook([pending(Function, Value, Woken)|Others], Other) :-
    ( var(Woken) -> Woken = true, '$vpi_value'(Function, Value) ; true ),
    attr_unify_hook(Others, Other).

% Binds each variable that stands for a function without a value to that function, to be written.
show_functions(Term) :-
    term_attvars(Term, Variables),
    foldl(unsettled, Variables, Pairs, []),
    maplist(del_attrs, Variables),
    maplist(show_function, Pairs).

unsettled(Variable, Pairs, Rest) :-
    (   get_attr(Variable, vpi, Waiting),
        member(pending(Function, Value, Woken), Waiting),
        var(Woken),
        Value == Variable
    ->  Pairs = [Variable-Function|Rest]
    ;   Pairs = Rest
    ).

show_function(Variable-Function) :-
    ignore(unify_with_occurs_check(Variable, Function)).
