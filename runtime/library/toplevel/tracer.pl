:- module('$tracer',
          [ trace/0, notrace/0, untrace/0, tracing/0, debug/0, nodebug/0, debugging/0,
            spy/1, nospy/1, nospyall/0,
            '$debug'/1, '$debug_query'/1, '$debug_prefix'/1, '$is_spied'/1, '$choice_points'/1,
            '$named_predicate'/2, '$predicate_key'/2
          ]).

:- built_ins([trace/0, notrace/0, tracing/0]).

% The debugger's view of a program: each goal in a box with ports, and each clause from its PVM.
%
% While debugging is on, the run loop hands the program's calls to '$debug'/1. A box is
% frame(Depth, Module:Goal, Place, Parent). A place is query, or in(Reference, Clause, Path), where
% Path leads backwards from the goal to the body, by argument numbers.

:- meta_predicate spy(:), nospy(:).
:- dynamic spy_point/1, is_tracing/0.

%! trace: Starts the debugger, and stops at the next goal.
trace :-
    debug,
    ( is_tracing -> true ; assertz(is_tracing) ),
    '$set_debug_mode'(creep).

%! notrace: Stops tracing. Spy points still stop the program.
notrace :-
    retractall(is_tracing),
    ( ( spy_point(_) ; '$trace_points'([_|_]) ) -> '$set_debug_mode'(leap) ; nodebug ).

%! untrace: The same as notrace/0.
untrace :- notrace.

%! tracing: The debugger stops at every goal.
tracing :- is_tracing.

%! debug: Starts the debugger, which then stops at spy points.
debug :-
    ( '$debug_mode'(off) -> '$set_debug_mode'(leap) ; true ),
    '$set_debugging'(true).

%! nodebug: Ends tracing and debugging. Spy points are kept for later.
nodebug :-
    retractall(is_tracing),
    '$set_debug_mode'(off),
    '$set_debugging'(false).

%! debugging: Says whether the debugger is on, and lists the spy points.
debugging :-
    ( is_tracing -> State = tracing ; '$debug_mode'(off) -> State = off ; State = on ),
    format("The debugger is ~w.~n", [State]),
    forall(spy_point(Point), ( plain_indicator(Point, Shown), format("Spy point on ~q~n", [Shown]) )),
    '$trace_points'(Points),
    forall(member(Point, Points), ( plain_indicator(Point, Shown), format("Trace point on ~q~n", [Shown]) )).

%! spy(:Predicates): Starts the debugger, and stops at the ports of Name, Name/Arity or a list of those.
spy(Predicates) :-
    forall('$named_predicate'(Predicates, Point),
           (   ( spy_point(Point) -> true ; assertz(spy_point(Point)) ),
               plain_indicator(Point, Shown),
               print_message(informational, format("Spy point on ~q", [Shown]))
           )),
    debug.

%! nospy(:Predicates): Removes the spy points on Predicates.
nospy(Predicates) :- forall('$named_predicate'(Predicates, Point), retractall(spy_point(Point))).

%! nospyall: Removes every spy point.
nospyall :- retractall(spy_point(_)).

'$named_predicate'(Qualified, Point) :-
    strip_module(Qualified, Module, Spec),
    (   is_list(Spec)
    ->  member(One, Spec),
        '$named_predicate'(Module:One, Point)
    ;   '$predicate_spec'(Spec, Name, Arity),
        (   between(0, 32, Arity),
            functor(Head, Name, Arity),
            '$predicate_key'(Module:Head, Point)
        *-> true
        ;   % Another module may keep it to itself.
            '$current_predicates'(_, Name, Arity, Found),
            member(Owner:Name/OwnArity, Found),
            functor(Head, Name, OwnArity),
            '$predicate_key'(Owner:Head, Point)
        *-> true
        ;   existence_error(procedure, Spec)
        )
    ).

'$predicate_key'(Module:Head, Owner:Name/Arity) :-
    '$predicate_has'(Module, Head, implementation_module(Owner)),
    functor(Head, Name, Arity).

plain_indicator(Module:Indicator, Shown) :-
    ( memberchk(Module, [user, system]) -> Shown = Indicator ; Shown = Module:Indicator ).

'$is_spied'(Goal) :- \+ \+ spy_point(_), '$predicate_key'(Goal, Key), spy_point(Key).

'$debug_prefix'(Prefix) :-
    ( is_tracing -> Prefix = '[trace] ' ; '$debug_mode'(off) -> Prefix = '' ; Prefix = '[debug] ' ).

% Entries

'$debug_query'(Goal) :-
    ( is_tracing -> '$set_debug_mode'(creep) ; '$debug_mode'(off) -> true ; '$set_debug_mode'(leap) ),
    '$call_at_run_time'(Goal).

'$debug'(Module:Goal) :-
    ( nb_current('$debug_frame', Parent) -> true ; Parent = top ),
    ( Parent = frame(_, _, Place, _) -> true ; Place = query ),
    goal(Goal, Module, Place, Parent),
    b_setval('$debug_frame', Parent).

% Bodies

% Cut is the choice point to which a cut goes back.
body(Body, Module, Cut, Place, Frame) :-
    (   construct(Body)
    ->  construct(Body, Module, Cut, Place, Frame)
    ;   goal(Body, Module, Place, Frame)
    ).

construct(true).
construct(!).
construct((_, _)).
construct((_ ; _)).
construct((_ -> _)).
construct((_ *-> _)).
construct(\+ _).
construct(Module:Goal) :- atom(Module), callable(Goal).

construct(true, _, _, _, _).
construct(!, _, Cut, _, _) :- cut_to(Cut).
construct((First, Second), Module, Cut, Place, Frame) :-
    part(1, First, Module, Cut, Place, Frame),
    part(2, Second, Module, Cut, Place, Frame).
construct((Either ; Or), Module, Cut, Place, Frame) :-
    inside(1, Place, Inner),
    (   Either = (If -> Then)
    ->  level(Level),
        (   condition(If, Module, Inner, Frame)
        ->  cut_to(Level),
            part(2, Then, Module, Cut, Inner, Frame)
        ;   part(2, Or, Module, Cut, Place, Frame)
        )
    ;   Either = (If *-> Then)
    ->  (   condition(If, Module, Inner, Frame)
        *-> part(2, Then, Module, Cut, Inner, Frame)
        ;   part(2, Or, Module, Cut, Place, Frame)
        )
    ;   (   note_choice(Frame, branch),
            body(Either, Module, Cut, Inner, Frame)
        ;   part(2, Or, Module, Cut, Place, Frame)
        )
    ).
construct((If -> Then), Module, Cut, Place, Frame) :-
    level(Level),
    condition(If, Module, Place, Frame),
    cut_to(Level),
    part(2, Then, Module, Cut, Place, Frame).
construct((If *-> Then), Module, Cut, Place, Frame) :-
    condition(If, Module, Place, Frame),
    part(2, Then, Module, Cut, Place, Frame).
construct(\+ Goal, Module, _, Place, Frame) :- \+ condition(Goal, Module, Place, Frame).
construct(Module:Goal, _, Cut, Place, Frame) :- part(2, Goal, Module, Cut, Place, Frame).

condition(Goal, Module, Place, Frame) :-
    level(Level),
    part(1, Goal, Module, Level, Place, Frame).

part(Number, Goal, Module, Cut, Place, Frame) :-
    inside(Number, Place, Inner),
    body(Goal, Module, Cut, Inner, Frame).

inside(Number, in(Reference, Clause, Path), in(Reference, Clause, [Number|Path])).

% Boxes

goal(Goal, Module, Place, Parent) :-
    (   ( '$debug_mode'(off) ; is_switch(Goal) ; Goal = call_continuation(_) )
    ->  '$unwatched'(Module:Goal)
    ;   ( Parent = frame(Above, _, _, _) -> Depth is Above + 1 ; Depth = 1 ),
        box(frame(Depth, Module:Goal, Place, Parent))
    ).

is_switch(trace).
is_switch(notrace).
is_switch(trace(_)).
is_switch(trace(_, _)).
is_switch(leash(_)).
is_switch(visible(_)).
is_switch(untrace).
is_switch(nodebug).
is_switch(debugging).
is_switch(spy(_)).
is_switch(nospy(_)).

% Retry holds yes once the user has asked to start the goal again.
box(Frame) :-
    level(Outside),
    functor(Retry, retry, 1),
    (   level(Entry),
        port(call, Frame, Entry, Retry),
        Frame = frame(_, Goal, Place, _),
        '$enter_call'(Goal, Place, Call),
        catch(prove(Frame, Entry, Retry), Ball, pass_on(Ball, Frame, Entry, Retry)),
        '$leave_call'(Call),
        '$choice_level'(Exit),
        port(exit, Frame, Entry, Retry),
        (   Entry = Exit-_
        ->  cut_to(Outside)
        ;   ( true ; port(redo, Frame, Entry, Retry), fail )
        )
    ;   ( arg(1, Retry, Asked), Asked == yes -> true ; '$stop_at_port'(fail, Frame, retry) ),
        box(Frame)
    ).

pass_on(Ball, Frame, Entry, Retry) :-
    port(exception(Ball), Frame, Entry, Retry),
    '$rethrow'(Ball).

port(Port, Frame, Entry, Retry) :-
    '$stop_at_port'(Port, Frame, Action),
    (   Action == continue
    ->  true
    ;   Action == retry, \+ is_own_level(Entry)
    ->  format(user_output, "~NA goal that has waited for a table cannot start again.~n", []),
        port(Port, Frame, Entry, Retry)
    ;   ( Action == retry -> '$nb_setarg'(1, Retry, yes) ; true ),
        cut_to(Entry),
        fail
    ).

prove(Frame, Entry, Retry) :-
    Frame = frame(_, Module:Goal, _, _),
    (   visible_clauses(Module, Goal, References)
    ->  (   '$predicate_has'(Module, Goal, tabled)
        ->  % As data, so that a program with no table is not compiled for them.
            Rules = '$tracer':by_rules(References, Frame, Entry, Retry),
            '$call_at_run_time'(system:'$tabled_call'(Module:Goal, Rules))
        ;   by_rules(References, Frame, Entry, Retry)
        )
    ;   b_setval('$debug_frame', Frame),
        '$choice_level'(Before),
        '$unwatched'(Module:Goal),
        '$choice_level'(After),
        ( Before == After -> true ; note_choice(Frame, solutions) )
    ).

by_rules(References, Frame, Entry, Retry) :-
    Frame = frame(_, _:Goal, _, _),
    matching(References, 1, Goal, Candidates),
    level(Cut),
    candidate(Candidates, Frame, Number-Reference),
    '$referenced_clause'(Reference, Owner, Goal, Body),
    port(rule(Number), Frame, Entry, Retry),
    body(Body, Owner, Cut, in(Reference, (Goal :- Body), []), Frame).

% The library is not looked into, and large tables of facts keep their indexes. Incremental tables must see their calls.
visible_clauses(Module, Goal, References) :-
    ( '$predicate_has'(Module, Goal, incremental) -> '$predicate_has'(Module, Goal, tabled) ; true ),
    '$predicate_has'(Module, Goal, implementation_module(Owner)),
    '$module'(Owner, user, _, _),
    '$predicate_has'(Module, Goal, number_of_clauses(Count)),
    ( Count =< 100 -> true ; \+ '$predicate_has'(Module, Goal, number_of_rules(0)) ),
    '$clause_references'(Module, Goal, References).

matching([], _, _, []).
matching([Reference|References], Number, Goal, Candidates) :-
    (   \+ '$referenced_clause'(Reference, _, Goal, _)
    ->  Candidates = Rest
    ;   Candidates = [Number-Reference|Rest]
    ),
    Next is Number + 1,
    matching(References, Next, Goal, Rest).

candidate([First|Later], Frame, Candidate) :-
    (   Later = [Next-_|_]
    ->  ( note_choice(Frame, rule(Next)), Candidate = First ; candidate(Later, Frame, Candidate) )
    ;   Candidate = First
    ).

% Choice points, as Level-choice(Frame, What), the newest first

'$choice_points'(Choices) :- ( nb_current('$debug_choices', Choices) -> true ; Choices = [] ).

note_choice(Frame, What) :-
    '$choice_level'(Level),
    '$choice_points'(Choices),
    b_setval('$debug_choices', [Level-choice(Frame, What)|Choices]).

% A goal that has waited for a table goes on as a copy, over other choice points. Its Token is then another.
level(Level-Token) :-
    ( nb_current('$debug_token', Token) -> true ; Token = token(_), b_setval('$debug_token', Token) ),
    '$choice_level'(Level).

is_own_level(_-Token) :- nb_current('$debug_token', Current), Current == Token.

cut_to(Level-Token) :-
    (   is_own_level(Level-Token)
    ->  '$choice_cut'(Level),
        '$choice_points'(Choices),
        older_choices(Choices, Level, Older),
        b_setval('$debug_choices', Older)
    ;   true
    ).

older_choices([Own-_|Choices], Level, Older) :- Own > Level, !, older_choices(Choices, Level, Older).
older_choices(Choices, _, Choices).
