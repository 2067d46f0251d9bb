% Running tabled predicates. tabling_rules.pl rewrites their clauses to call these.

:- meta_predicate tnot(0).

% Finds the table of Call, and takes it as far toward completion as it can go.
'$table_call'(Module, Call, Table, Answer) :-
    '$table_find'(Module, Call, Table, Answer, Fresh),
    (   Fresh == true
    ->  '$table_evaluate'(Table, Module:Call, Answer)
    ;   true
    ).

% Whatever unwinds out of this abandons the table.
'$table_evaluate'(Table, Clauses, Answer) :-
    '$table_begin'(Table),
    ( call(Clauses, Answer), fail ; '$table_work'(Table) ).

'$table_work'(Table) :-
    (   \+ \+ ( '$table_task'(Table, Task), \+ ( '$table_run'(Task), fail ) )
    ->  '$table_work'(Table)
    ;   '$table_finish'(Table)
    ).

'$table_run'(resume(Closure, First, Last)) :- call(Closure, First, Last).
'$table_run'(rerun(Clauses, Answer)) :- call(Clauses, Answer).

'$table_answers'(Table, First, Last, Answer) :-
    '$count_up'(First, Last, Number),
    '$table_answer'(Table, Number, Answer).

%! tnot(:Goal): Goal has no solution. It is an error if Goal in turn depends on the table that is being evaluated.
tnot(Goal) :-
    '$table_early_reads'(Before),
    \+ call(Goal),
    '$table_early_reads'(After),
    (   After == Before
    ->  true
    ;   throw(error(permission_error(negate, incomplete_table, Goal),
                    context(tnot/1, 'recursion through negation is not supported')))
    ).
