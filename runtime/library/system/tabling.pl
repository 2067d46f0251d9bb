% Running tabled predicates, over extensions/tabling.
%
% A call of one comes to '$tabled_call'/2, with a goal that runs its clauses. A call that finds its table
% incomplete leaves its continuation with that, up to the clause of '$table_evaluate'/3 below it, and fails.

:- meta_predicate tnot(0), not_exists(0), tabled_call(0).
:- internal(['$table_evaluate'/3, '$table_work'/0, '$table_task'/1, '$table_refresh'/0]).

'$tabled_call'(Goal, Clauses) :-
    '$table_find'(Goal, Table, Answer, State),
    (   State == answered
    ->  true
    ;   State == fresh
    ->  '$table_evaluate'(Table, Clauses, Answer),
        '$table_consume'(Table, Answer)
    ;   State == known
    ->  '$table_consume'(Table, Answer)
    ;   '$table_call_otherwise'(State, Table, Goal, Answer)
    ).

'$table_call_otherwise'(suspect, Table, Goal, _) :-
    '$table_validate'(Table),
    call(Goal).
'$table_call_otherwise'(general, _, Goal, General) :-
    call(General),
    strip_module(General, _, Found),
    strip_module(Goal, _, Found).
'$table_call_otherwise'(untabled, _, Goal, _) :-
    '$unwrapped'(Goal).

% Whatever unwinds out of this abandons the table.
'$table_evaluate'(Table, Clauses, Answer) :-
    '$table_begin'(Table),
    call(Clauses),
    '$table_add'(Answer, Task),
    '$table_task'(Task).
'$table_evaluate'(_, _, _) :-
    '$table_work'.

'$table_work' :- '$table_finish', !.
'$table_work' :- '$table_resume'(Parts), call_continuation(Parts).
'$table_work' :- '$table_work'.

'$table_task'(prune) :-
    '$table_prune'.
'$table_task'(join(Modes, Olds, News, Answer)) :-
    '$table_joins'(Modes, Olds, News, Bests),
    !,
    '$table_keep'(Answer, Bests),
    fail.

'$table_joins'([], [], [], []).
'$table_joins'([Mode|Modes], [Old|Olds], [New|News], [Best|Bests]) :-
    '$table_join'(Mode, Old, New, Best),
    '$table_joins'(Modes, Olds, News, Bests).

'$table_join'(first, Old, _, Old).
'$table_join'(last, _, New, New).
'$table_join'(min, Old, New, Best) :- ( New @< Old -> Best = New ; Best = Old ).
'$table_join'(max, Old, New, Best) :- ( New @> Old -> Best = New ; Best = Old ).
'$table_join'(sum, Old, New, Best) :- Best is Old + New.
'$table_join'(lattice(Join), Old, New, Best) :- once(call(Join, Old, New, Best)).
'$table_join'(po(Better), Old, New, Best) :- ( call(Better, Old, New) -> Best = Old ; Best = New ).

'$table_consume'(Table, Answer) :-
    '$table_open'(Table, Answer, Handle, Last),
    (   Last == answered
    ->  true
    ;   Last == waiting
    ->  '$table_wait'(Table, From, To),
        '$table_each'(Handle, From, To, Answer)
    ;   '$table_each'(Handle, 0, Last, Answer)
    ).

'$table_each'(Handle, First, Last, Answer) :-
    '$count_up'(First, Last, Number),
    '$table_answer'(Handle, Number, Answer).

% Leaves a suspect table valid or stale.
'$table_validate'(Table) :-
    '$table_check'(Table),
    '$table_refresh'.

'$table_refresh' :-
    (   '$table_stale_source'(Table, Goal, Answer)
    ->  '$table_evaluate'(Table, '$unwrapped'(Goal), Answer),
        '$table_refresh'
    ;   true
    ).

% Negation

%! tnot(:Goal): The tabled Goal has no solution, in the well-founded semantics. It is undefined if Goal is.
tnot(Goal) :-
    '$table_look_up'(Goal, Table, Answer, State),
    (   State == fresh
    ->  '$table_evaluate'(Table, '$unwrapped'(Goal), Answer),
        '$table_negate'(Table)
    ;   State == known
    ->  '$table_negate'(Table)
    ;   '$table_negate_otherwise'(State, Table, Goal, Answer)
    ).

'$table_negate'(Table) :-
    '$table_lacks'(Table, State),
    ( State == waiting -> '$table_wait_for_lack'(Table) ; true ).

'$table_negate_otherwise'(suspect, Table, Goal, _) :-
    '$table_validate'(Table),
    tnot(Goal).
'$table_negate_otherwise'(general, _, Goal, _) :-
    '$table_lacks_solution'(Goal).
'$table_negate_otherwise'(untabled, _, Goal, _) :-
    '$table_lacks_solution'(Goal).

% No call can wait within findall/3, so a recursion through this raises an error. Undefined solutions count too.
'$table_lacks_solution'(Goal) :-
    findall(Delays, '$table_solution'(Goal, Delays), Found),
    ( Found == [] -> true ; \+ memberchk([], Found), undefined ).

'$table_solution'(Goal, Delays) :-
    '$table_set_delays'([]),
    call(Goal),
    '$table_delays'(Delays),
    ( Delays == [] -> ! ; true ).

:- dynamic '$table_option'/4.
:- tabled([tabled_call/1]).
'$table_option'(tabled_call, 1, system, incremental).

%! tabled_call(:Goal): Calls Goal through a table of its own.
tabled_call(Goal) :- call(Goal).

%! not_exists(:Goal): As tnot/1, for a Goal that need not be tabled.
not_exists(Goal) :- tnot(system:tabled_call(Goal)).

%! undefined: Is neither true nor false.
undefined :-
    '$table_delays'(Delays),
    '$table_set_delays'([0|Delays]).
