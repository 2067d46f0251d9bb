:- module(aggregate,
          [aggregate/3, aggregate/4, aggregate_all/3, aggregate_all/4, foreach/2, free_variables/4]).

:- meta_predicate
    aggregate(?, ^, -), aggregate(?, ?, ^, -), aggregate_all(?, 0, -), aggregate_all(?, ?, 0, -),
    foreach(0, 0).

%! aggregate_all(+Spec, :Goal, -Result): Reduces all solutions of Goal by count, sum(X), max(X), min(X), max(X, W), min(X, W), bag(X), set(X) or a compound of these.
aggregate_all(Spec, Goal, Result) :-
    (   var(Spec)
    ->  instantiation_error(Spec)
    ;   Spec == count
    ->  total(Goal, 1, Result)
    ;   Spec = sum(Expression)
    ->  total(Goal, Expression, Result)
    ;   Spec = max(Expression)
    ->  extreme(Goal, 1, float, Expression, none, Result, _)
    ;   Spec = min(Expression)
    ->  extreme(Goal, -1, float, Expression, none, Result, _)
    ;   Spec = max(Expression, Witness)
    ->  extreme(Goal, 1, first, Expression, Witness, Max, Found),
        Result = max(Max, Found)
    ;   Spec = min(Expression, Witness)
    ->  extreme(Goal, -1, first, Expression, Witness, Min, Found),
        Result = min(Min, Found)
    ;   Spec = bag(Template)
    ->  findall(Template, system:'$unquantified'(Goal), Result)
    ;   template(Spec, Template),
        findall(Template, system:'$unquantified'(Goal), Rows),
        reduce(Spec, Rows, Result)
    ).

% Counts, sums and extremes run in constant space.
total(Goal, Expression, Total) :-
    functor(Cell, total, 1),
    '$nb_setarg'(1, Cell, 0),
    (   call(Goal),
        arg(1, Cell, Before),
        After is Before + Expression,
        '$nb_setarg'(1, Cell, After),
        fail
    ;   arg(1, Cell, Total)
    ).

% The largest value, or the smallest if Sign is negative. A tie goes to the first, or to a float, as it
% does in max/2 and min/2.
extreme(Goal, Sign, TieWinner, Expression, Witness, Best, BestWitness) :-
    functor(Cell, best, 2),
    '$nb_setarg'(1, Cell, none),
    (   call(Goal),
        Value is Expression,
        arg(1, Cell, SoFar),
        (   SoFar == none
        ->  true
        ;   Value =:= SoFar
        ->  TieWinner == float,
            float(Value)
        ;   Sign > 0
        ->  Value > SoFar
        ;   Value < SoFar
        ),
        '$nb_setarg'(1, Cell, Value),
        '$nb_setarg'(2, Cell, Witness),
        fail
    ;   arg(1, Cell, Found),
        Found \== none,
        Best = Found,
        arg(2, Cell, BestWitness)
    ).

%! aggregate_all(+Spec, ?Discriminator, :Goal, -Result): As aggregate_all/3, over the distinct pairs of Discriminator and value.
aggregate_all(Spec, Discriminator, Goal, Result) :-
    template(Spec, Template),
    findall(Discriminator-Template, system:'$unquantified'(Goal), Pairs),
    sort(Pairs, Distinct),
    pairs_values(Distinct, Rows),
    reduce(Spec, Rows, Result).

%! aggregate(+Spec, :Goal, -Result): As aggregate_all/3, once for each binding of the free variables, as in bagof/3.
aggregate(Spec, Goal, Result) :-
    template(Spec, Template),
    bagof(Template, Goal, Rows),
    reduce(Spec, Rows, Result).

%! aggregate(+Spec, ?Discriminator, :Goal, -Result): As aggregate/3, over the distinct pairs of Discriminator and value.
aggregate(Spec, Discriminator, Goal, Result) :-
    template(Spec, Template),
    setof(Discriminator-Template, Goal, Pairs),
    pairs_values(Pairs, Rows),
    reduce(Spec, Rows, Result).

% What to collect from each solution.
template(Spec, Template) :-
    (   var(Spec)
    ->  instantiation_error(Spec)
    ;   operand(Spec, Operand)
    ->  Template = Operand
    ;   compound(Spec)
    ->  Spec =.. [_|Specs],
        maplist(template, Specs, Operands),
        Template =.. [row|Operands]
    ;   domain_error(aggregate_template, Spec)
    ).

operand(count, 1).
operand(sum(X), X).
operand(max(X), X).
operand(min(X), X).
operand(max(X, Witness), X-Witness).
operand(min(X, Witness), X-Witness).
operand(bag(X), X).
operand(set(X), X).

reduce(Spec, Rows, Result) :-
    (   operand(Spec, _)
    ->  combine(Spec, Rows, Result)
    ;   Spec =.. [Name|Specs],
        foldl(reduce_column(Rows), Specs, Results, 1, _),
        Result =.. [Name|Results]
    ).

reduce_column(Rows, Spec, Result, Index, Next) :-
    maplist(arg(Index), Rows, Column),
    reduce(Spec, Column, Result),
    Next is Index + 1.

combine(count, Rows, Count) :-
    length(Rows, Count).
combine(sum(_), Rows, Sum) :-
    sum_list(Rows, Sum).
combine(max(_), Rows, Max) :-
    max_list(Rows, Expression),
    Max is Expression.
combine(min(_), Rows, Min) :-
    min_list(Rows, Expression),
    Min is Expression.
combine(max(_, _), Rows, max(Max, Witness)) :-
    max_member(key_at_most, Expression-Witness, Rows),
    Max is Expression.
combine(min(_, _), Rows, min(Min, Witness)) :-
    min_member(key_at_most, Expression-Witness, Rows),
    Min is Expression.
combine(bag(_), Rows, Rows).
combine(set(_), Rows, Set) :-
    sort(Rows, Set).

key_at_most(X-_, Y-_) :-
    X =< Y.

%! foreach(:Generator, :Goal): Runs the conjunction of the instances of Goal, one for each solution of Generator.
foreach(Generator, Goal) :-
    term_variables(Generator, Generated),
    term_variables(Generated-Goal, Variables),
    append(Generated, Shared, Variables),
    findall(Generated, Generator, Solutions),
    maplist(call_instance(Generated-Shared-Goal, Shared), Solutions).

call_instance(Pattern, Shared, Solution) :-
    copy_term(Pattern, Solution-Shared-Goal),
    call(Goal).

%! free_variables(@Goal, @Template, +Known, -Variables): Variables is Known with those of Goal that neither Template nor ^, \+, bagof/3 or setof/3 hides.
free_variables(Goal, Template, Known, Variables) :-
    must_be(acyclic, Goal),
    phrase(unhidden(Goal, Template), Found),
    term_variables(Known-Found, Variables).

unhidden(Term, Hidden) -->
    (   { var(Term) }
    ->  ( { free_of_var(Term, Hidden) } -> [Term] ; [] )
    ;   { Term = (\+ _) ; Term = not(_) ; atomic(Term) }
    ->  []
    ;   { Term = Local^Goal }
    ->  unhidden(Goal, Local-Hidden)
    ;   { Term = bagof(Local, Goal, List) ; Term = setof(Local, Goal, List) }
    ->  unhidden(Goal-List, Local-Hidden)
    ;   { compound_name_arguments(Term, _, Arguments) },
        foldl(unhidden_in(Hidden), Arguments)
    ).

unhidden_in(Hidden, Term) --> unhidden(Term, Hidden).
