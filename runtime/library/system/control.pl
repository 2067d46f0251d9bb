% Control predicates, over the primitives of builtins/control.rs.

:- iso([catch/3, once/1, repeat/0, false/0]).

:- meta_predicate
    catch(0, ?, 0), once(0), ignore(0), not(0), forall(0, 0),
    apply(:, +),
    setup_call_cleanup(0, 0, 0), setup_call_catcher_cleanup(0, 0, ?, 0), call_cleanup(0, 0),
    call_cleanup(0, ?, 0), '$undoing'(0, 0, 0), '$undo_after'(+, 0, 0),
    call_with_time_limit(+, 0), call_with_inference_limit(0, +, -), call_with_depth_limit(0, +, -),
    at_halt(0).

:- dynamic '$at_halt'/1.
:- internal(['$call_guarded'/3, '$undoing'/3, '$undo_after'/3]).

%! false: Fails.
false :- fail.

%! otherwise: Succeeds.
otherwise.

%! repeat: Succeeds again each time it is backtracked into.
repeat.
repeat :- repeat.

%! once(:Goal): Proves Goal, and keeps only its first solution.
once(Goal) :- call(Goal), !.

%! ignore(:Goal): Proves Goal once, and succeeds even if Goal fails.
ignore(Goal) :- ( call(Goal) -> true ; true ).

%! not(:Goal): Goal has no solution.
not(Goal) :- \+ call(Goal).

%! forall(:Condition, :Action): Action holds for every solution of Condition.
forall(Condition, Action) :- \+ ( call(Condition), \+ call(Action) ).

%! apply(:Closure, +Arguments): Calls Closure with the list Arguments added to its own.
apply(Closure, Arguments) :-
    strip_module(Closure, Module, Plain),
    must_be(callable, Plain),
    must_be(list, Arguments),
    Plain =.. Parts,
    append(Parts, Arguments, AllParts),
    Goal =.. AllParts,
    call(Module:Goal).

%! catch(:Goal, ?Catcher, :Recovery): Proves Goal, or Recovery if Goal throws a ball that unifies with Catcher.
catch(Goal, _, _) :- '$catch_enter'(Outer), call(Goal), '$catch_exit'(Outer).
catch(_, Catcher, Recovery) :- '$catch_ball'(Catcher), call(Recovery).

%! abort: Abandons the query, by throwing '$aborted'.
abort :- throw('$aborted').

%! at_halt(:Goal): Runs Goal when the program ends.
at_halt(Goal) :- asserta(system:'$at_halt'(Goal)).

'$run_halt_hooks' :-
    retract(system:'$at_halt'(Goal)),
    \+ \+ catch(Goal, Ball, system:print_message(warning, Ball)),
    fail.
'$run_halt_hooks'.

% Clean-up handlers

%! call_cleanup(:Goal, :Cleanup): Proves Goal, and runs Cleanup as soon as Goal is finished with.
call_cleanup(Goal, Cleanup) :- setup_call_catcher_cleanup(true, Goal, _, Cleanup).

%! call_cleanup(:Goal, ?Catcher, :Cleanup): As setup_call_catcher_cleanup/4, with nothing to set up.
call_cleanup(Goal, Catcher, Cleanup) :- setup_call_catcher_cleanup(true, Goal, Catcher, Cleanup).

%! setup_call_cleanup(:Setup, :Goal, :Cleanup): Runs Setup, proves Goal, and runs Cleanup however Goal ends.
setup_call_cleanup(Setup, Goal, Cleanup) :- setup_call_catcher_cleanup(Setup, Goal, _, Cleanup).

%! setup_call_catcher_cleanup(:Setup, :Goal, ?Catcher, :Cleanup): Runs Cleanup only if Catcher unifies with exit, fail, !, exception(Ball) or external_exception(Ball).
setup_call_catcher_cleanup(Setup, Goal, Catcher, Cleanup) :-
    '$hold_signals'(true, Held),
    once(Setup),
    strip_module(Cleanup, _, Plain),
    ( callable(Plain) -> true ; must_be(callable, Plain) ),
    '$call_guarded'(Goal, cleanup(Catcher, Cleanup, false, _), Held).

% As setup_call_cleanup/3, for a state of the engine that must be put back even if Goal halts or the
% host stops it: the goals of at_halt/1, or the host's next query, go on from there. Undo has to be brief.
'$undoing'(Setup, Goal, Undo) :-
    '$hold_signals'(true, Held),
    once(Setup),
    '$undo_after'(Held, Goal, Undo).

% The same, for a caller that has held signals since its own set-up.
'$undo_after'(Held, Goal, Undo) :-
    '$call_guarded'(Goal, cleanup(_, Undo, true, _), Held).

% Failure and exceptions come back to a choice point that was made with signals held.
'$call_guarded'(Goal, Handler, Held) :-
    '$choice_guard'(Handler, Level),
    '$hold_signals'(Held, _),
    call(Goal),
    '$choice_release'(Level, Released),
    (   Released == true
    ->  '$hold_signals'(true, _),
        '$run_cleanup'(Handler, exit),
        '$hold_signals'(Held, _)
    ;   Handler = cleanup(_, _, _, exited)
    ).
'$call_guarded'(_, Handler, _) :-
    '$choice_unguard',
    '$run_cleanup'(Handler, fail),
    fail.

'$run_cleanup'(cleanup(Catcher, Cleanup, _, _), Reason) :-
    ( Catcher = Reason, call(Cleanup) -> true ; true ).

% Every handler runs, and the first exception is then passed on.
'$run_cleanups'([], _).
'$run_cleanups'([Handler|Handlers], Reason) :-
    catch('$run_cleanup'(Handler, Reason), Ball, true),
    (   var(Ball)
    ->  '$run_cleanups'(Handlers, Reason)
    ;   catch('$run_cleanups'(Handlers, exception(Ball)), _, true),
        throw(Ball)
    ).

% Limits

%! call_with_time_limit(+Seconds, :Goal): Proves Goal once, or throws time_limit_exceeded after Seconds.
call_with_time_limit(Seconds, Goal) :-
    (   Seconds > 0
    ->  Limit is float(Seconds),
        '$undoing'('$start_clock'(Limit), system:once(Goal), '$stop_clock')
    ;   throw(time_limit_exceeded)
    ).

'$start_clock'(Seconds) :- '$time_limit_push'(Seconds).
'$stop_clock' :- '$time_limit_pop'.

%! call_with_inference_limit(:Goal, +Limit, -Result): Result is ! or true as Goal has or has not finished, or inference_limit_exceeded.
call_with_inference_limit(Goal, Limit, Result) :-
    catch('$within_inferences'(Goal, Limit, Outcome), inference_limit_exceeded, '$inferences_spent'(Outcome)),
    Result = Outcome.

'$within_inferences'(Goal, Limit, Outcome) :-
    '$limit_inferences'(Limit, Earlier, Start),
    '$choice_level'(Before),
    '$call_at_run_time'(Goal),
    '$choice_level'(After),
    '$watch_restore'(Earlier),
    (   Before == After
    ->  Outcome = !
    ;   Outcome = true,
        % Each retry has the whole limit, unless an outer limit is counting too.
        ( true ; Earlier < 2, '$renew_inferences'(Start), fail )
    ).

% An outer limit that has run out too is the one to report it.
'$inferences_spent'(inference_limit_exceeded) :-
    ( '$out_of_inferences' -> throw(inference_limit_exceeded) ; true ).

%! call_with_depth_limit(:Goal, +Limit, -Result): Result is the deepest recursion that Goal used, or depth_limit_exceeded.
call_with_depth_limit(Goal, Limit, Result) :-
    ( integer(Limit), Limit >= 0 -> true ; must_be(nonneg, Limit) ),
    '$depth_scope'(Limit, Outer, Scope),
    (   b_setval('$depth', Scope),
        '$watch_depth'(Earlier),
        '$call_at_run_time'(Goal),
        '$watch_restore'(Earlier),
        b_setval('$depth', Outer),
        '$deepest'(Scope, Deepest),
        Result is max(1, Deepest)
    ;   '$deepest'(Scope, Deepest),
        Deepest > Limit,
        Result = depth_limit_exceeded
    ).

% The run loop runs the goal of this one itself.
'$unwatched'(Goal) :- call(Goal).

% The compiler cannot see into a dynamic predicate, so the goal goes through the run loop.
:- dynamic '$call_at_run_time'/1.
'$call_at_run_time'(Goal) :- call(Goal).
