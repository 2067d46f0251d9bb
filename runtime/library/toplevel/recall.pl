:- module('$recall', ['$remember_answer'/1, '$recall_answers'/4]).

% `$X` in a query stands for what X was in an earlier answer.

:- dynamic remembered/2.

% A larger term would make each answer slow, and hold its memory for good.
most_subterms(10000).

'$remember_answer'(Names) :-
    forall(( member(Name = Value, Names), nonvar(Value) ), remember(Name, Value)).

remember(Name, Value) :-
    retractall(remembered(Name, _)),
    most_subterms(Most),
    (   acyclic_term(Value),
        is_within([Value], Most)
    ->  copy_term_nat(Value, Plain),
        assertz(remembered(Name, value(Plain)))
    ;   assertz(remembered(Name, too_large))
    ).

is_within([], _).
is_within([Term|Terms], Most) :-
    Most > 0,
    Left is Most - 1,
    (   compound(Term)
    ->  compound_name_arguments(Term, _, Arguments),
        append(Arguments, Terms, Pending)
    ;   Pending = Terms
    ),
    is_within(Pending, Left).

% The values that Goal has in place of Query's `$X` are shown with its answer.
'$recall_answers'(Query, Names, Goal, AllNames) :-
    is_recalled(Query, Names, _),
    !,
    mapsubterms('$recall':recalled(Query, Names), Query, Goal),
    findall(Name = Value, ( is_recalled(Query, Names, Name), remembered(Name, value(Value)) ), Found),
    sort(1, @<, Found, Recalled),
    append(Names, Recalled, AllNames).
'$recall_answers'(Query, Names, Query, Names).

is_recalled(Query, Names, Name) :-
    sub_term(Term, Query),
    recalled_name(Term, Names, Name).

recalled_name(Term, Names, Name) :-
    nonvar(Term),
    Term = $(Variable),
    member(Name = Named, Names),
    Named == Variable,
    !.

recalled(Query, Names, Term, Value) :-
    recalled_name(Term, Names, Name),
    (   remembered(Name, Remembered)
    ->  ( Remembered = value(Value) -> true ; refuse(Name, 'its value was too large to keep, or cyclic') )
    ;   % With a value from elsewhere in the query, it is a goal of $/1.
        Term = $(Variable),
        occurrences_of_var(Variable, Query, 1),
        refuse(Name, 'no earlier answer has bound it')
    ).

refuse(Name, Reason) :- throw(error(existence_error(answer_variable, Name), context(_, Reason))).
