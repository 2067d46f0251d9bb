:- module(expansions, [expand_phrase/2, var_property/2, expand_term/4, expand_goal/4, dcg_translate_rule/4]).

% Aids for writing goal_expansion/2.

:- built_ins([var_property/2, expand_term/4, expand_goal/4, dcg_translate_rule/4]).

%! expand_term(+Term, ?Layout, -Expanded, -NewLayout): As expand_term/2. NewLayout stays unbound, which stands for one that is not known.
expand_term(Term, _, Expanded, _) :- expand_term(Term, Expanded).

%! expand_goal(+Goal, ?Layout, -Expanded, -NewLayout): As expand_goal/2, and NewLayout stays unbound.
expand_goal(Goal, _, Expanded, _) :- expand_goal(Goal, Expanded).

%! dcg_translate_rule(+Rule, ?Layout, -Clause, -NewLayout): As dcg_translate_rule/2, and NewLayout stays unbound.
dcg_translate_rule(Rule, _, Clause, _) :- dcg_translate_rule(Rule, Clause).

%! expand_phrase(+Goal, -Expanded): Expanded does what Goal, a call of phrase/2,3 or call_dcg/3, does. Fails unless the body is a non-terminal or terminals.
expand_phrase(Goal, Expanded) :-
    nonvar(Goal),
    phrase_parts(Goal, Body, List, Rest),
    body_call(Body, List, Rest, Expanded).

phrase_parts(phrase(Body, List), Body, List, []).
phrase_parts(phrase(Body, List, Rest), Body, List, Rest).
phrase_parts(call_dcg(Body, List, Rest), Body, List, Rest).

body_call(Body, List, Rest, Goal) :-
    nonvar(Body),
    (   Body = Module:Plain
    ->  atom(Module),
        Goal = Module:Inner,
        body_call(Plain, List, Rest, Inner)
    ;   string(Body)
    ->  string_codes(Body, Codes),
        body_call(Codes, List, Rest, Goal)
    ;   is_list(Body)
    ->  append(Body, Rest, Whole),
        Goal = (List = Whole)
    ;   '$non_terminal'(Body),
        extend_goal(Body, [List, Rest], Goal)
    ).

%! var_property(+Variable, ?Property): While a clause is expanded, Property is name(Name), singleton(Boolean) or fresh(Boolean). Only a singleton is known to be fresh.
var_property(Variable, Property) :-
    must_be(var, Variable),
    property(Property, Variable).

property(fresh(IsFresh), Variable) :-
    property(singleton(IsFresh), Variable).
property(singleton(IsSingleton), Variable) :-
    (   prolog_load_context(term, Term),
        occurrences_of_var(Variable, Term, 1)
    ->  IsSingleton = true
    ;   IsSingleton = false
    ).
property(name(Name), Variable) :-
    prolog_load_context(variable_names, Names),
    once(( member(Found = Named, Names), Named == Variable )),
    Name = Found.
