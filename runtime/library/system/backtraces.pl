% The goals that are under way, and those that were when an error was raised.

:- meta_predicate catch_with_backtrace(0, ?, 0), prolog_frame_attribute(+, +, :).
:- dynamic '$loaded_library'/1.

%! catch_with_backtrace(:Goal, ?Catcher, :Recovery): As catch/3, but print_message/2 then shows where the error was raised. If library(prolog_stack) is loaded, the error gets context(prolog_stack(Backtrace), Message).
catch_with_backtrace(Goal, Catcher, Recovery) :-
    catch(Goal, Ball, system:'$caught_trace'(Trace)),
    (   var(Trace)
    ->  true
    ;   '$with_backtrace'(Ball, Trace, Catcher)
    ->  b_setval('$backtrace', Catcher-Trace),
        call(Recovery)
    ;   '$rethrow'(Ball)
    ).

'$with_backtrace'(Ball, Trace, Catcher) :-
    (   Ball = error(Formal, Context),
        '$loaded_library'(prolog_stack),
        '$context_parts'(Context, Culprit, Message),
        '$backtrace_frames'(Trace, Culprit, 20, Frames),
        Catcher = error(Formal, context(prolog_stack(Frames), Message))
    ->  true
    ;   Catcher = Ball
    ).

'$context_parts'(Context, Culprit, Message) :-
    (   var(Context)
    ->  true
    ;   Context = context(Culprit, Message)
    ->  \+ ( nonvar(Culprit), Culprit = prolog_stack(_) )
    ;   ( Context = _/_ ; Context = _:_/_ )
    ->  Culprit = Context
    ).

% A frame is frame(Level, Where, Goal). Where is foreign(Indicator) or clause(Indicator, Place).
'$backtrace_frames'(Trace, Culprit, Limit, Frames) :-
    '$trace_callers'(Trace, Limit, Callers),
    length(Callers, Count),
    '$numbered_frames'(Callers, Count, Own),
    (   ground(Culprit)
    ->  Level is Count + 1,
        Frames = [frame(Level, foreign(Culprit), [])|Own]
    ;   Frames = Own
    ).

'$numbered_frames'([], _, []).
'$numbered_frames'([caller(Indicator, Place, Goal)|Callers], Level, [frame(Level, clause(Indicator, Place), Goal)|Frames]) :-
    Next is Level - 1,
    '$numbered_frames'(Callers, Next, Frames).

% What follows the message of an error that catch_with_backtrace/3 has caught.
'$print_backtrace'(Message) :-
    (   nb_current('$backtrace', Ball-Trace),
        ( Message == Ball ; Message == unhandled_exception(Ball) )
    ->  '$trace_text'(Trace, Text),
        write(user_error, Text)
    ;   true
    ).

% These are for the recovery of a catch/3, before it raises any exception of its own.
'$caught_trace'(Trace) :- '$latest_trace'(Trace).

'$caught_backtrace_text'(Text) :- '$caught_trace'(Trace), '$trace_text'(Trace, Text).

'$caught_place'(File, Line) :-
    '$caught_trace'(Trace),
    '$trace_callers'(Trace, 20, Callers),
    memberchk(caller(_, File:Line, _), Callers).

% While calls are kept, the run loop makes each through one of these.
'$call_kept'(Goal, Call) :- '$unwatched'(Goal), '$leave_call'(Call).

'$call_checked'(Goal, Call) :-
    '$choice_level'(Entry),
    '$unwatched'(Goal),
    '$leave_call'(Call),
    '$choice_level'(Exit),
    ( Exit == Entry -> ! ; true ).
'$call_checked'(_, Call) :- '$call_failed'(Call).

% Frames

%! prolog_current_frame(-Frame): Frame is a term that stands for the clause that is running.
prolog_current_frame(Frame) :-
    '$current_trace'(256, Trace),
    ( nb_current('$calls', Calls) -> true ; Calls = [] ),
    Frame = '$frame'(0, Trace, Calls).

%! prolog_frame_attribute(+Frame, +Key, :Value): Value is the parent, predicate_indicator, level, top or hidden of Frame, or with parent_goal the nearest goal under way that unifies with it.
prolog_frame_attribute(Frame, Key, Qualified) :-
    must_be(nonvar, Key),
    (   nonvar(Frame), Frame = '$frame'(Skipped, Trace, Calls)
    ->  strip_module(Qualified, Module, Value),
        '$frame_attribute'(Key, Skipped, Trace, Calls, Module, Value)
    ;   must_be(nonvar, Frame),
        '$raise'(type_error(frame_reference, Frame), prolog_frame_attribute/3)
    ).

'$frame_attribute'(parent_goal, _, _, Calls, _, Goal) :-
    !,
    must_be(callable, Goal),
    functor(Goal, Name, Arity),
    (   '$is_kept'(Name, Arity)
    ->  '$kept_goal'(Calls, Goal)
    ;   Reason = 'its calls are kept only with --debug, or if this goal names it in the source',
        throw(error(permission_error(access, parent_goal, Name/Arity), context(prolog_frame_attribute/3, Reason)))
    ).
'$frame_attribute'(Key, Skipped, Trace, Calls, Module, Value) :-
    (   memberchk(Key, [parent, predicate_indicator, level, top, hidden])
    ->  '$trace_callers'(Trace, 1000000, All),
        length(Inner, Skipped),
        append(Inner, [caller(Indicator, _, _)|Outer], All),
        '$caller_attribute'(Key, Indicator, Outer, '$frame'(Skipped, Trace, Calls), Module, Value)
    ;   Reason = 'compiled code keeps only parent, predicate_indicator, level, top, hidden and parent_goal',
        throw(error(domain_error(frame_attribute, Key), context(prolog_frame_attribute/3, Reason)))
    ).

'$caller_attribute'(parent, _:Name/Arity, [_|_], '$frame'(Skipped, Trace, Calls), _, '$frame'(Next, Trace, Outer)) :-
    Next is Skipped + 1,
    ( Calls = '$call'(_:Goal, _, _, Parent, _), functor(Goal, Name, Arity) -> Outer = Parent ; Outer = Calls ).
'$caller_attribute'(predicate_indicator, Owner:Indicator, _, _, Module, Value) :-
    ( memberchk(Owner, [user, Module]) -> Value = Indicator ; Value = Owner:Indicator ).
'$caller_attribute'(level, _, Outer, _, _, Level) :- length([_|Outer], Level).
'$caller_attribute'(top, _, Outer, _, _, IsTop) :- ( Outer == [] -> IsTop = true ; IsTop = false ).
'$caller_attribute'(hidden, _, _, _, _, false).

'$kept_goal'('$call'(Kept, _, _, Parent, _), Goal) :- ( Kept = _:Goal -> true ; '$kept_goal'(Parent, Goal) ).
