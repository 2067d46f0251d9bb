% Checked determinism.
%
% The clauses of a predicate that is declared det become those of a worker, and its one clause calls
% that under a guard. A last call that can only be the end of a guarded goal gets no second guard, so
% that a loop stays in constant space.

:- module(determinism, [det/1, ($)/0, ($)/1, deterministic/1, '$deterministic'/2, '$det'/3, '$det_clauses'/3]).

:- meta_predicate det(:), $(0), '$det'(0, +, +).
:- declarations([det/1]).

%! det(:Indicators): Declares that these predicates succeed exactly once, and leave no choice point. Anything else is an error.
det(Indicators) :-
    must_be(acyclic, Indicators),
    declare(Indicators, user).

declare(Spec, Module) :-
    (   var(Spec)
    ->  instantiation_error(Spec)
    ;   Spec == []
    ->  true
    ;   ( Spec = [First|Rest] ; Spec = (First, Rest) )
    ->  declare(First, Module),
        declare(Rest, Module)
    ;   Spec = Inner:Plain
    ->  must_be(atom, Inner),
        declare(Plain, Inner)
    ;   Spec = Name//Visible
    ->  must_be(nonneg, Visible),
        Arity is Visible + 2,
        declare(Name/Arity, Module)
    ;   Spec = Qualified/Arity
    ->  strip_module(Module:Qualified, Owner, Name),
        must_be(atom, Name),
        must_be(nonneg, Arity),
        declare(Name, Arity, Owner)
    ;   type_error(predicate_indicator, Spec)
    ).

% '$determinate'(Name, Arity, Module, Worker). The clause that calls Worker is made with the first of its own.
declare(Name, Arity, Module) :-
    functor(Head, Name, Arity),
    (   '$determinate'(Name, Arity, Module, _)
    ->  true
    ;   has(Module, Head, number_of_clauses(_))
    ->  unchecked(Module, Name/Arity, 'it is dynamic, or has clauses above the declaration')
    ;   atom_concat(Name, ' det', Worker),
        assertz(system:'$determinate'(Name, Arity, Module, Worker))
    ).

has(Module, Head, Property) :-
    '$predicate_has'(Module, Head, implementation_module(Module)),
    '$predicate_has'(Module, Head, Property).

unchecked(Module, Indicator, Reason) :-
    culprit(Module, Indicator, Culprit),
    format(string(Message), "det/1 does not check `~q`: ~w", [Culprit, Reason]),
    '$load_warning'(Message).

culprit(Module, Indicator, Culprit) :-
    ( Module == user -> Culprit = Indicator ; Culprit = Module:Indicator ).

%! $(:Goal): Proves Goal, which must succeed and leave no choice point.
$(Goal) :-
    '$det'(Goal, Goal, goal).

%! $: In a clause of a source file, cuts, and checks the goals after it as $/1 does.
($) :-
    throw(error(permission_error(call, procedure, ($)/0), context(_, 'it works only in a clause of a source file'))).

%! deterministic(-Boolean): In a clause of a source file, says whether no choice point has been left since the clause began.
deterministic(_) :-
    throw(error(permission_error(call, procedure, deterministic/1), context(_, 'it works only in a clause of a source file'))).

% A choice point that is newer than the clause lies above its frame, whatever has been cut since.
'$deterministic'(Entry, Boolean) :-
    '$choice_level'(Now),
    ( Now =< Entry -> Boolean = true ; Boolean = false ).

% The choice points are counted above the one that the soft cut takes away.
'$det'(Goal, Culprit, Kind) :-
    (   '$choice_level'(Before),
        call(Goal),
        '$choice_level'(After)
    *-> (   Before == After
        ->  !
        ;   '$not_det'(Culprit, nondet, Kind)
        )
    ;   '$not_det'(Culprit, fail, Kind),
        fail
    ).

'$not_det'(Given, Found, Kind) :-
    ( Kind == goal -> strip_module(Given, _, Culprit) ; Culprit = Given ),
    Error = error(determinism_error(Culprit, det, Found, Kind), _),
    current_prolog_flag(determinism_error, Reaction),
    (   Reaction == error
    ->  throw(Error)
    ;   Reaction == warning
    ->  print_message(warning, Error)
    ;   true
    ).

% Rewriting clauses as they are loaded

'$det_clauses'(Source, Clause, Rewritten) :-
    acyclic_term(Clause),
    parts(Clause, Left, Body, Rewritten, NewLeft, NewBody),
    strip_module(Source:Left, Module, Head),
    callable(Head),
    functor(Head, Name, Arity),
    culprit(Module, Name/Arity, Culprit),
    with_entry(Body, Source, Asking),
    guards(Asking, rule(Source, Module:Name/Arity, Culprit), Guarded),
    (   has_worker(Module, Head, Worker)
    ->  wrap(Module, Head, Culprit),
        NewLeft = Module:Worker,
        last_calls(Guarded, Source, NewBody)
    ;   NewLeft = Left,
        NewBody = Guarded
    ).

parts(Clause, Head, Body, Rewritten, NewHead, NewBody) :-
    (   Clause = (Head :- Body)
    ->  Rewritten = (NewHead :- NewBody)
    ;   Clause = (Left => Body)
    ->  Rewritten = (NewLeft => NewBody),
        ( nonvar(Left), Left = (Head, Guard) -> NewLeft = (NewHead, Guard) ; Head = Left, NewLeft = NewHead )
    ;   Head = Clause,
        Body = true,
        Rewritten = (NewHead :- NewBody)
    ).

% Tells each deterministic/1 which choice point was the newest when the body began.
with_entry(Body, Module, New) :-
    (   '$predicate_has'(Module, deterministic(_), implementation_module(determinism)),
        given_entry(Entry, Body-Given),
        Given \== Body
    ->  New = (prolog_current_choice(Entry), Given)
    ;   New = Body
    ).

given_entry(Entry, Goal-New) :-
    (   var(Goal)
    ->  New = Goal
    ;   Goal = deterministic(Boolean)
    ->  New = '$deterministic'(Entry, Boolean)
    ;   '$construct'(Goal, New, Parts)
    ->  maplist(given_entry(Entry), Parts)
    ;   New = Goal
    ).

% A later declaration may have ruled a worker out.
has_worker(Module, Head, Worker) :-
    functor(Head, Name, Arity),
    '$determinate'(Name, Arity, Module, _),
    (   (   has(Module, Head, dynamic)
        ;   has(Module, Head, multifile)
        ;   '$tabled'(Name, Arity, Module, _)
        ;   has(Module, Head, transparent), \+ predicate_property(Module:Head, meta_predicate(_))
        )
    ->  retractall(system:'$determinate'(Name, Arity, Module, _)),
        unchecked(Module, Name/Arity, 'it is dynamic, multifile, tabled or transparent'),
        fail
    ;   worker(Module, Head, Worker)
    ).

worker(Module, Goal, Worker) :-
    Goal =.. [Name|Arguments],
    length(Arguments, Arity),
    '$determinate'(Name, Arity, Module, WorkerName),
    Worker =.. [WorkerName|Arguments].

wrap(Module, Head, Culprit) :-
    functor(Head, Name, Arity),
    functor(General, Name, Arity),
    worker(Module, General, Worker),
    (   has(Module, Worker, number_of_clauses(Count)), Count > 0
    ->  true
    ;   functor(Worker, WorkerName, _),
        ( has(Module, Head, discontiguous) -> discontiguous(Module:WorkerName/Arity) ; true ),
        '$load_as_written'(Module, (General :- '$det'(Worker, Culprit, property)))
    ).

% The arguments of a meta-predicate are qualified on the way to its first clause, so that is not passed by.
last_calls(Goal, Module, New) :-
    (   var(Goal)
    ->  New = Goal
    ;   Goal = (A ; B)
    ->  New = (X ; Y),
        last_calls(A, Module, X),
        last_calls(B, Module, Y)
    ;   sequence(Goal, Last, New, NewLast)
    ->  last_calls(Last, Module, NewLast)
    ;   callable(Goal),
        has(Module, Goal, static),
        worker(Module, Goal, Worker),
        has(Module, Goal, number_of_clauses(1)),
        \+ has(Module, Goal, transparent)
    ->  New = Worker
    ;   New = Goal
    ).

sequence((First, Last), Last, (First, New), New).
sequence((First -> Last), Last, (First -> New), New).
sequence((First *-> Last), Last, (First *-> New), New).

% Replaces each $ with a cut, and guards the rest of its conjunction.
guards(Goal, Rule, New) :-
    (   var(Goal)
    ->  New = Goal
    ;   is_guard(Goal, Rule)
    ->  New = !
    ;   Goal = (First, Rest), is_guard(First, Rule)
    ->  New = (!, Checked),
        guards(Rest, Rule, Inner),
        checked(Inner, Rule, Checked)
    ;   Goal = (First, Rest), nonvar(First), First = (A, B)
    ->  guards((A, B, Rest), Rule, New)
    ;   '$construct'(Goal, New, Parts)
    ->  guarded_parts(Parts, Rule)
    ;   New = Goal
    ).

guarded_parts([], _).
guarded_parts([Goal-New|Parts], Rule) :-
    guards(Goal, Rule, New),
    guarded_parts(Parts, Rule).

is_guard(Goal, rule(Module, _, _)) :-
    Goal == ($),
    '$predicate_has'(Module, $, implementation_module(determinism)).

% A last call of the clause's own predicate is left outside the guard, unless a cut may serve the goals before it.
checked(Goal, Rule, Checked) :-
    Rule = rule(_, _, Culprit),
    (   \+ ( recurs(Goal, Rule), \+ cuts(Goal) )
    ->  Checked = '$det'(Goal, Culprit, guard_in_caller)
    ;   Goal = (If -> Then ; Else)
    ->  Checked = (If -> CheckedThen ; CheckedElse),
        checked(Then, Rule, CheckedThen),
        checked(Else, Rule, CheckedElse)
    ;   Goal = (_, _)
    ->  split_last(Goal, Before, Last),
        Checked = ('$det'(Before, Culprit, guard_in_caller), CheckedLast),
        checked(Last, Rule, CheckedLast)
    ;   Checked = Goal
    ).

recurs(Goal, Rule) :-
    callable(Goal),
    (   Goal = (_, Last)
    ->  recurs(Last, Rule)
    ;   Goal = (Branch ; Else), nonvar(Branch), Branch = (_ -> Then)
    ->  ( recurs(Then, Rule) -> true ; recurs(Else, Rule) )
    ;   Rule = rule(Module, Module:Name/Arity, _),
        functor(Goal, Name, Arity)
    ).

cuts(Goal) :-
    nonvar(Goal),
    '$construct'(Goal, _, Parts),
    ( Goal == ! ; member(Part-_, Parts), cuts(Part) ),
    !.

split_last((First, Rest), Before, Last) :-
    (   nonvar(Rest), Rest = (_, _)
    ->  Before = (First, Middle),
        split_last(Rest, Middle, Last)
    ;   Before = First,
        Last = Rest
    ).
