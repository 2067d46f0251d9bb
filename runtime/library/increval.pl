:- module(increval,
          [ is_incremental_subgoal/1, incr_directly_depends/2, incr_trans_depends/2, incr_invalid_subgoals/1,
            incr_is_invalid/1, incr_invalidate_call/1, incr_invalidate_calls/1, incr_propagate_calls/1,
            incr_table_update/0, incr_assert/1, incr_asserta/1, incr_assertz/1, incr_retract/1, incr_retractall/1
          ]).

% Looking into incremental tables, and invalidating them by hand.

:- meta_predicate
    is_incremental_subgoal(:), incr_directly_depends(:, :), incr_trans_depends(:, :), incr_is_invalid(:),
    incr_invalidate_call(:), incr_invalidate_calls(:), incr_propagate_calls(:),
    incr_assert(:), incr_asserta(:), incr_assertz(:), incr_retract(:), incr_retractall(:).

%! is_incremental_subgoal(:Goal): Goal is the call of an incremental table.
is_incremental_subgoal(Goal) :-
    incremental_table(Goal, _, _).

incremental_table(Goal, Table, Status) :-
    strip_module(Goal, _, Plain),
    ( var(Plain) -> '$tables_like'(_, Tables) ; '$tables_like'(Goal, Tables) ),
    member(Table, Tables),
    '$table_status'(Table, Call, _, Status, _),
    predicate_property(Call, tabled(incremental)),
    named(Call, Goal).

named(Owner:Call, Goal) :-
    strip_module(Goal, Module, Plain),
    ( var(Plain), Owner \== Module -> Plain = Owner:Call ; Plain = Call ).

%! incr_directly_depends(:Source, :Reader): The table of Reader has read that of Source.
incr_directly_depends(Source, Reader) :-
    incremental_table(Reader, Table, _),
    '$table_sources'(Table, Sources),
    is_among(Sources, Source).

%! incr_trans_depends(:Source, :Reader): The table of Reader has read that of Source, itself or through others.
incr_trans_depends(Source, Reader) :-
    incremental_table(Reader, Table, _),
    '$table_sources'(Table, Direct),
    empty_assoc(None),
    reached(Direct, None, All),
    assoc_to_keys(All, Sources),
    is_among(Sources, Source).

is_among(Tables, Goal) :-
    member(Table, Tables),
    '$table_status'(Table, Call, _, _, _),
    named(Call, Goal).

reached([], Seen, Seen).
reached([Table|Tables], Seen, All) :-
    (   \+ get_assoc(Table, Seen, _),
        '$table_status'(Table, _, _, _, _)
    ->  put_assoc(Table, Seen, seen, NowSeen),
        '$table_sources'(Table, Sources),
        append(Sources, Tables, Pending),
        reached(Pending, NowSeen, All)
    ;   reached(Tables, Seen, All)
    ).

%! incr_invalid_subgoals(-Goals): Goals are the calls, as Module:Goal, of the tables that a change may have reached.
incr_invalid_subgoals(Goals) :-
    findall(Goal, invalid_subgoal(Goal), Goals).

invalid_subgoal(Goal) :-
    '$tables_like'(_, Tables),
    member(Table, Tables),
    '$table_status'(Table, Goal, _, invalid, _).

%! incr_is_invalid(:Goal): A change may have reached the table of Goal.
incr_is_invalid(Goal) :-
    '$table_of_variant'(Goal, Table),
    '$table_review'(Table),
    '$table_status'(Table, _, _, invalid, _).

%! incr_invalidate_call(:Goal): Has the incremental table of Goal evaluated again when it is next needed.
incr_invalidate_call(Goal) :-
    (   '$table_of_variant'(Goal, Table),
        predicate_property(Goal, tabled(incremental))
    ->  '$table_invalidate'(Table)
    ;   true
    ).

%! incr_invalidate_calls(:Goal): The same for each table whose call unifies with Goal, or that has made such a call of a dynamic predicate.
incr_invalidate_calls(Goal) :-
    '$table_invalidate_readers'(Goal),
    findall(Table, incremental_table(Goal, Table, _), Tables),
    invalidate_each(Tables).

invalidate_each([]).
invalidate_each([Table|Tables]) :-
    '$table_invalidate'(Table),
    invalidate_each(Tables).

%! incr_propagate_calls(:Answer): Invalidates the tables that have made a call which Answer of a dynamic predicate matches.
incr_propagate_calls(Answer) :-
    '$table_invalidate_readers'(Answer).

%! incr_table_update: Brings every invalid table up to date now.
incr_table_update :-
    incr_invalid_subgoals(Goals),
    forall(member(Goal, Goals), ignore(Goal)).

%! incr_assert(:Clause): The same as assertz/1.
incr_assert(Clause) :- assertz(Clause).

%! incr_asserta(:Clause): The same as asserta/1.
incr_asserta(Clause) :- asserta(Clause).

%! incr_assertz(:Clause): The same as assertz/1.
incr_assertz(Clause) :- assertz(Clause).

%! incr_retract(:Clause): The same as retract/1.
incr_retract(Clause) :- retract(Clause).

%! incr_retractall(:Head): The same as retractall/1.
incr_retractall(Head) :- retractall(Head).
