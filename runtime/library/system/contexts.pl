% Goals that are looked for in one module, and pass on another.

:- meta_predicate context_module(:), @(0, +).

%! context_module(-Module): Module is the one in which this goal is written, or in a transparent predicate that of its caller.
context_module(Qualified) :-
    strip_module(Qualified, Module, Module).

%! @(:Goal, +Module): Calls Goal as if from Module, which its module-sensitive arguments and transparent predicates then mean.
@(Goal, Context) :-
    strip_module(Goal, Module, Plain),
    must_be(atom, Context),
    must_be(callable, Plain),
    (   '$construct'(Plain, _, _)
    ->  must_be(acyclic, Plain),
        '$in_context'(Plain, Module, Context, Call)
    ;   '$goal_in_context'(Module, Plain, Context, Call)
    ),
    call(Call).

'$call_in_context'(Module, Goal, Context) :-
    '$goal_in_context'(Module, Goal, Context, Call),
    call(Call).

'$call_transparent'(Module, Goal, Context) :-
    '$enter_transparent'(Module, Goal, Context).

% The run loop calls this in place of a transparent predicate that has no copy for Context, or an old one.
'$copy_and_call'(Module, Goal, Context) :-
    '$transparent_clauses'(Module, Goal, Clauses),
    '$clauses_in_context'(Clauses, Module, Context, Copies),
    '$renew_context_copy'(Module, Goal, Context, Copies),
    '$enter_transparent'(Module, Goal, Context).

'$clauses_in_context'([], _, _, []).
'$clauses_in_context'([Head-Body|Clauses], Module, Context, [Head-Call|Copies]) :-
    '$body_in_context'(Body, Module, Context, Call),
    '$clauses_in_context'(Clauses, Module, Context, Copies).

% A clause that was written in another module has both modules in front of its body.
'$body_in_context'(Body, Module, Context, Call) :-
    (   subsumes_term(Module:_:_, Body), Body = _:Source:Plain, atom(Source)
    ->  '$in_context'(Plain, Source, Context, Call)
    ;   '$in_context'(Body, Module, Context, Call)
    ).

% A goal with another module in front has that as its context. Any other is qualified when its turn comes,
% since its arguments may get modules of their own until then.
'$in_context'(Goal, Module, Context, Call) :-
    (   var(Goal)
    ->  Call = call(Context:Goal)
    ;   '$construct'(Goal, Call, Parts)
    ->  '$parts_in_context'(Parts, Module, Context)
    ;   Goal = Own:Plain, Own == Module, callable(Plain)
    ->  '$in_context'(Plain, Module, Context, Call)
    ;   ( Goal = _:_ ; Goal == true )
    ->  Call = Goal
    ;   callable(Goal),
        '$predicate_has'(Module, Goal, defined),
        \+ '$predicate_has'(Module, Goal, transparent)
    ->  Call = Module:Goal
    ;   callable(Goal),
        '$context_need'(Module, Goal, Context, How)
    ->  ( How == alike -> Call = Context:Goal ; Call = system:'$call_transparent'(Module, Goal, Context) )
    ;   Call = system:'$call_in_context'(Module, Goal, Context)
    ).

'$parts_in_context'([], _, _).
'$parts_in_context'([Goal-Call|Parts], Module, Context) :-
    '$in_context'(Goal, Module, Context, Call),
    '$parts_in_context'(Parts, Module, Context).

% A control construct, another like it, and their goals in pairs.
'$construct'(!, !, []).
'$construct'((A, B), (X, Y), [A-X, B-Y]).
'$construct'((A ; B), (X ; Y), [A-X, B-Y]).
'$construct'((A -> B), (X -> Y), [A-X, B-Y]).
'$construct'((A *-> B), (X *-> Y), [A-X, B-Y]).
'$construct'(\+ A, \+ X, [A-X]).
