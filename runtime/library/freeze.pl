:- module(freeze, [freeze/2, frozen/2]).

:- built_ins([freeze/2, frozen/2]).
:- meta_predicate freeze(?, 0).

% The attribute is a goal, or '$and'(Earlier, Later) of two attributes.

%! freeze(?Variable, :Goal): Runs Goal once Variable is bound.
freeze(Variable, Goal) :-
    ( var(Variable) -> add(Variable, Goal) ; call(Goal) ).

add(Variable, Goal) :-
    (   get_attr(Variable, freeze, Earlier)
    ->  put_attr(Variable, freeze, '$and'(Earlier, Goal))
    ;   put_attr(Variable, freeze, Goal)
    ).

attr_unify_hook(Goals, Other) :-
    ( var(Other) -> add(Other, Goals) ; run(Goals) ).

run(Goals) :-
    ( Goals = '$and'(Earlier, Later) -> run(Earlier), run(Later) ; call(Goals) ).

attribute_goals(Variable) -->
    { get_attr(Variable, freeze, Goals) },
    describe(Goals, Variable).

describe('$and'(Earlier, Later), Variable) --> !, describe(Earlier, Variable), describe(Later, Variable).
describe(Goal, Variable) --> [freeze(Variable, Goal)].

%! frozen(@Term, -Goal): Goal is the conjunction of the constraints on the variables of Term, or true.
frozen(Term, Goal) :-
    term_attvars(Term, Attributed),
    maplist(get_attrs, Attributed, Attributes),
    term_variables(Attributed-Attributes, Variables),
    copy_term(Variables, Copies, Goals),
    maplist(restore, Copies, Variables),
    sort(Goals, Distinct),
    ( Distinct == [] -> Goal = true ; comma_list(Goal, Distinct) ).

% Describing a constraint marks it in the copy, and that mark must not reach the original.
restore(Copy, Variable) :-
    ( var(Copy) -> Copy = Variable ; true ).
