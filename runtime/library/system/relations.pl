% Relations on disk: streaming their rows, and transactions.

:- meta_predicate db_transaction(0).

% These stay out of native code, so that a program without relations does not compile them.
:- multifile '$relation_clause'/4, '$relation_retract'/2.

% Rows come in batches. A search that needs a second one stays open until it is left.
'$relation_row'(Relation, Fact, Row) :-
    '$relation_search'(Relation, Fact, Rows, Search),
    (   Search == []
    ->  member(Row-Fact, Rows)
    ;   '$hold_signals'(true, Held),
        '$undo_after'(Held, system:'$relation_rows'(Rows, Search, Row-Fact), system:'$end_search'(Search))
    ).

'$end_search'(Search) :- '$relation_close'(Search).

'$relation_rows'(Rows, _, Pair) :-
    member(Pair, Rows).
'$relation_rows'(_, Search, Pair) :-
    repeat,
    '$relation_resume'(Search, Rows, More),
    ( More == false -> ! ; true ),
    member(Pair, Rows).

'$relation_clause'(Relation, Head, true, Reference) :-
    '$context'(Head, user, _, Fact),
    '$relation_row'(Relation, Fact, Row),
    '$row_reference'(Relation, Row, Head, Reference).

'$relation_retract'(Relation, Clause) :-
    '$context'(Clause, user, Module, Plain),
    (   Plain = (Head :- Body)
    ->  '$relation_clause'(Relation, Module:Head, Body, Reference)
    ;   '$relation_clause'(Relation, Module:Plain, true, Reference)
    ),
    ( erase(Reference) -> true ; true ).

%! db_transaction(:Goal): Runs Goal once, and keeps its changes to relations only if it succeeds.
db_transaction(Goal) :-
    '$undoing'('$begin_transaction', ( call(Goal) -> '$end_transaction'(true) ), '$end_transaction'(false)).

'$begin_transaction' :- '$db_begin'.
'$end_transaction'(Commit) :- '$db_end'(Commit).
