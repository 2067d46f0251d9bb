% Waking the goals of attributed variables, and describing their constraints.

:- meta_predicate call_residue_vars(0, -), residual_goals(2).
:- declarations([residual_goals/1]).
:- dynamic '$residue_collector'/1.

% The terms that these get hold the solver's records, which a program may neither see nor make.
:- internal(['$run_woken'/1, '$unify_hooks'/2]).

% Compiled and interpreted code call this after a binding has queued a goal.
'$wake' :-
    '$take_woken'(Goals),
    '$run_woken'(Goals).

'$run_woken'([]).
'$run_woken'([Goal|Goals]) :-
    (   Goal = '$unify_hooks'(Attributes, Other)
    ->  '$unify_hooks'(Attributes, Other)
    ;   Goal = resume(Propagators, Allowance)
    ->  '$fd_resume'(Propagators, Allowance)
    ;   call(Goal)
    ),
    '$run_woken'(Goals).

'$unify_hooks'([], _).
'$unify_hooks'(att(Module, Value, More), Other) :-
    (   '$fd_attribute'(Module, Value)
    ->  '$fd_unified'(Value, Other)
    ;   call(Module:attr_unify_hook, Value, Other)
    ),
    '$unify_hooks'(More, Other).

% subsumes_term/2 leaves this to be run where the unification wakes goals.
'$subsumes_constrained'(General, Specific) :-
    \+ \+ ( term_variables(Specific, Before), General = Specific, term_variables(Before, After), Before == After ).

%! call_residue_vars(:Goal, -Variables): Proves Goal. Variables are those that it gave an attribute and that still have one.
call_residue_vars(Goal, Variables) :-
    ( nb_current('$constrained', Outer) -> true ; Outer = [] ),
    b_setval('$constrained', [start]),
    call(Goal),
    b_getval('$constrained', Log),
    ( Outer == [] -> Whole = [] ; append(Log, Outer, Whole) ),
    b_setval('$constrained', Whole),
    include(attvar, Log, Constrained),
    reverse(Constrained, OldestFirst),
    term_variables(OldestFirst, Variables).

%! copy_term(+Term, -Copy, -Goals): Copy is Term with new plain variables, and Goals would put its constraints on them.
copy_term(Term, Copy, Goals) :-
    term_attvars(Term, Variables),
    (   Variables == []
    ->  copy_term(Term, Copy),
        Goals = []
    ;   findall(Term-Residue, '$strip_constraints'(Variables, Term, Residue), [Copy-Goals])
    ).

'$strip_constraints'(Variables, Term, Goals) :-
    '$variables_goals'(Variables, Goals, []),
    !,
    term_attvars(Term-Goals, Remaining),
    '$forget_attributes'(Remaining).

'$forget_attributes'([]).
'$forget_attributes'([Variable|Variables]) :-
    del_attrs(Variable),
    '$forget_attributes'(Variables).

'$variables_goals'([], Goals, Goals).
'$variables_goals'([Variable|Variables], Goals, Tail) :-
    ( get_attrs(Variable, Attributes) -> true ; Attributes = [] ),
    '$attributes_goals'(Attributes, Variable, Goals, Rest),
    '$variables_goals'(Variables, Rest, Tail).

'$attributes_goals'([], _, Goals, Goals).
'$attributes_goals'(att(Module, _, More), Variable, Goals, Tail) :-
    (   \+ get_attr(Variable, Module, _)
    ->  Goals = Rest
    ;   current_predicate(Module:attribute_goals/3),
        call(Module:attribute_goals, Variable, Goals, Rest)
    ->  true
    ;   get_attr(Variable, Module, Value),
        Goals = [put_attr(Variable, Module, Value)|Rest]
    ),
    '$attributes_goals'(More, Variable, Rest, Tail).

%! residual_goals(:Collector): The top level adds to each answer the goals that this grammar rule gives.
residual_goals(Collector) :-
    strip_module(Collector, Module, Plain),
    must_be(callable, Plain),
    ( '$residue_collector'(Module:Plain) -> true ; assertz(system:'$residue_collector'(Module:Plain)) ).

% Constraints that no variable holds. They share their variables with the answer.
'$collected_residue'(Goals) :-
    findall(Collector, system:'$residue_collector'(Collector), Collectors),
    foldl(system:'$collect_residue', Collectors, Goals, []).

'$collect_residue'(Collector, Goals, Tail) :-
    ( call(Collector, Goals, Tail) -> true ; Goals = Tail ).
