:- module(rules, [rule/2, rule/3]).

% Clauses as whole terms. That of a => rule is rebuilt from the tests that stand for its patterns.

:- built_ins([rule/2, rule/3]).
:- meta_predicate rule(:, -), rule(:, -, ?).

%! rule(:Head, -Rule): Rule is a clause of the predicate of Head, as a fact, `Head :- Body` or `Head => Body`.
rule(Head, Rule) :-
    rule(Head, Rule, _).

%! rule(:Head, -Rule, ?Reference): As rule/2, for the clause with Reference.
rule(Qualified, Rule, Reference) :-
    strip_module(Qualified, Module, Head),
    clause(Module:Head, _, Reference),
    clause(Module:Stored, Body, Reference),
    (   predicate_property(Module:Head, ssu)
    ->  matching_rule(Stored, Body, Found),
        \+ \+ ( pattern_of(Found, Pattern), Pattern = Head )
    ;   Body == true
    ->  Found = Stored
    ;   Found = (Stored :- Body)
    ),
    Rule = Found.

pattern_of(Left => _, Pattern) :-
    ( Left = (Head, _) -> Pattern = Head ; Pattern = Left ).

% The last clause, which raises the error, has no cut and so is no rule.
matching_rule(Head, Goals, Left => Body) :-
    split_at_cut(Goals, Tests, Body),
    into_head(Tests, Head, Guard),
    (   Guard == []
    ->  Left = Head
    ;   comma_list(Conjunction, Guard),
        Left = (Head, Conjunction)
    ).

split_at_cut(Goals, Tests, Body) :-
    (   Goals == !
    ->  Tests-Body = []-true
    ;   Goals = (First, Rest),
        (   First == !
        ->  Tests-Body = []-Rest
        ;   Tests = [First|More],
            split_at_cut(Rest, More, Body)
        )
    ).

into_head(Tests, Head, Guard) :-
    term_variables(Head, Known),
    (   match(Tests, Known, Part, Pattern, Rest),
        is_among(Known, Part)
    ->  Part = Pattern,
        into_head(Rest, Head, Guard)
    ;   Guard = Tests
    ).

match([Part == Pattern|Rest], Known, Part, Pattern, Rest) :-
    ( atomic(Pattern) -> true ; is_among(Known, Pattern) ).
match([nonvar(Part), Same = Pattern|Rest], Known, Part, Pattern, Rest) :-
    Same == Part,
    compound(Pattern),
    is_most_general_term(Pattern),
    \+ ( arg(_, Pattern, Argument), is_among(Known, Argument) ).

is_among(Variables, Term) :-
    member(Variable, Variables),
    Variable == Term,
    !.
