% Changes to dynamic predicates that are made whole or not at all.

:- module(transactions, [transaction/1, transaction/2, transaction/3, snapshot/1, current_transaction/1]).

:- meta_predicate transaction(0), transaction(0, +), transaction(0, 0, +), snapshot(0), current_transaction(:).

%! transaction(:Goal): Runs Goal once, and takes back its changes to dynamic predicates if it fails or raises an error.
transaction(Goal) :-
    isolated(Goal, true).

%! transaction(:Goal, +Options): As transaction/1. The option bulk/1 concerns listeners, of which there are none.
transaction(Goal, Options) :-
    must_be(list, Options),
    transaction(Goal).

%! transaction(:Goal, :Constraint, +Mutex): As transaction/1, and Constraint must hold after the first solution of Goal.
transaction(Goal, Constraint, _) :-
    transaction(( call(Goal) -> call(Constraint) )).

%! snapshot(:Goal): Runs Goal once, and then takes back its changes to dynamic predicates.
snapshot(Goal) :-
    isolated(Goal, false).

%! current_transaction(:Goal): Goal is that of a transaction or a snapshot that is running, the innermost first.
current_transaction(Qualified) :-
    running(Goals),
    member(Running, Goals),
    strip_module(Running, Module, Goal),
    strip_module(Qualified, Context, Wanted),
    ( Context == Module -> Wanted = Goal ; Wanted = Module:Goal ).

running(Goals) :-
    ( nb_current('$transactions', Known) -> Goals = Known ; Goals = [] ).

% The clean-up sees the binding of Keep only after a success.
isolated(Goal, OnSuccess) :-
    running(Outer),
    b_setval('$transactions', [Goal|Outer]),
    '$undoing'(begin, ( call(Goal) -> Keep = OnSuccess ), end(Keep)),
    b_setval('$transactions', Outer).

begin :- '$transaction_begin'.
end(Keep) :- '$transaction_end'(Keep).
