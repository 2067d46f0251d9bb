% Control, and the interpreter for goals and clauses that are made at run time.

catch(Goal, Catcher, Recovery) :-
    '$catch'(Left, Ball),
    (   var(Ball)
    ->  call(Goal),
        '$leave_catch'(Left)
    ;   Ball = Catcher
    ->  call(Recovery)
    ;   throw(Ball)
    ).

true.

fail :- fail.

halt :- halt(0).

garbage_collect.

'$raise'(Formal) :- throw(error(Formal, _)).

'$wrong_type'(Type, Term) :-
    ( var(Term) -> '$raise'(instantiation_error) ; '$raise'(type_error(Type, Term)) ).

'$want_bound'(Term) :- ( var(Term) -> '$raise'(instantiation_error) ; true ).

'$want_callable'(Term) :- ( callable(Term) -> true ; '$wrong_type'(callable, Term) ).

'$want_number'(Term) :- ( integer(Term) -> true ; '$wrong_type'(number, Term) ).

'$want_integer'(Term) :- ( integer(Term) -> true ; '$wrong_type'(integer, Term) ).

'$want_natural'(Term) :-
    '$want_integer'(Term),
    ( Term >= 0 -> true ; '$raise'(type_error(not_less_than_zero, Term)) ).

'$want_atom'(Term) :- ( atom(Term) -> true ; '$wrong_type'(atom, Term) ).

'$want_list'(Term) :-
    '$skip_list'(_, Term, End),
    ( End == [] -> true ; var(End) -> '$raise'(instantiation_error) ; '$raise'(type_error(list, Term)) ).

'$want_open_list'(Term) :-
    '$skip_list'(_, Term, End),
    ( End == [] -> true ; var(End) -> true ; '$raise'(type_error(list, Term)) ).

strip_module(Term, Module, Plain) :- '$strip_module'(Term, user, Module, Plain).

'$strip_module'(Term, Outer, Module, Plain) :-
    (   nonvar(Term), Term = Inner:Rest, atom(Inner)
    ->  '$strip_module'(Rest, Inner, Module, Plain)
    ;   Module = Outer,
        Plain = Term
    ).

% The interpreter. A context is in(Module, CutLevel, ClauseHead).

'$call'(Module, Goal) :-
    '$level'(Level),
    '$body'(Goal, Goal, Body),
    '$solve'(Body, in(Module, Level, [])).

'$interpret'(Goal) :-
    '$level'(Level),
    '$definition'(Goal, Definition),
    (   Definition \== (dynamic), Definition \== facts
    ->  functor(Goal, Name, Arity),
        '$flag'(unknown, error),
        '$raise'(existence_error(procedure, Name/Arity))
    ;   '$clause'(Goal, Body, _),
        '$solve'(Body, in(user, Level, Goal))
    ).

'$body'(Goal, Whole, Body) :-
    (   var(Goal)
    ->  Body = call(Goal)
    ;   '$connective'(Goal, Left, Right, Body, NewLeft, NewRight)
    ->  '$body'(Left, Whole, NewLeft),
        '$body'(Right, Whole, NewRight)
    ;   callable(Goal)
    ->  Body = Goal
    ;   '$raise'(type_error(callable, Whole))
    ).

'$connective'((A, B), A, B, (C, D), C, D).
'$connective'((A ; B), A, B, (C ; D), C, D).
'$connective'((A -> B), A, B, (C -> D), C, D).
'$connective'((A *-> B), A, B, (C *-> D), C, D).

'$solve'(true, _) :- !.
'$solve'(!, in(_, Level, _)) :- !, '$cut'(Level).
'$solve'((A, B), Context) :- !, '$solve'(A, Context), '$solve'(B, Context).
'$solve'((A ; B), Context) :- !, '$solve_either'(A, B, Context).
'$solve'((If -> Then), Context) :- !, '$solve_either'((If -> Then), fail, Context).
'$solve'((If *-> Then), Context) :- !, '$solve_either'((If *-> Then), fail, Context).
'$solve'(\+ Goal, Context) :- !, '$body'(Goal, Goal, Body), \+ '$solve_opaque'(Body, Context).
'$solve'(builtin(Word), in(_, _, Head)) :- !, '$builtin'(Word, Head).
'$solve'(Module:Goal, in(_, Level, Head)) :-
    atom(Module),
    !,
    '$body'(Goal, Goal, Body),
    '$solve'(Body, in(Module, Level, Head)).
'$solve'(Goal, in(Module, _, _)) :-
    (   '$tracing' -> '$traced'(Module, Goal)
    ;   Module == user -> call(Goal)
    ;   call(Module:Goal)
    ).

'$solve_either'((If -> Then), Else, Context) :-
    !,
    ( '$solve_opaque'(If, Context) -> '$solve'(Then, Context) ; '$solve'(Else, Context) ).
'$solve_either'((If *-> Then), Else, Context) :-
    !,
    ( '$solve_opaque'(If, Context) *-> '$solve'(Then, Context) ; '$solve'(Else, Context) ).
'$solve_either'(A, B, Context) :- ( '$solve'(A, Context) ; '$solve'(B, Context) ).

'$solve_opaque'(Goal, in(Module, _, Head)) :-
    '$level'(Level),
    '$solve'(Goal, in(Module, Level, Head)).

% Tracing

trace :- ( '$tracing' -> true ; '$trace_depth'(_, 1) ).

untrace :- '$trace_depth'(_, 0).

notrace :- untrace.

'$traced'(_, Goal) :- ( Goal == untrace ; Goal == notrace ), !, untrace.
'$traced'(Module, Goal) :-
    '$trace_depth'(Depth, 1),
    Inner is Depth + 1,
    '$port'('Call', Depth, Goal, Inner),
    (   '$level'(Before),
        call(Module:Goal),
        '$level'(After),
        '$port'('Exit', Depth, Goal, Depth),
        ( Before == After -> ! ; ( true ; '$port'('Redo', Depth, Goal, Inner), fail ) )
    ;   '$port'('Fail', Depth, Goal, Depth),
        fail
    ).

'$port'(Port, Depth, Goal, NextDepth) :-
    (   '$tracing'
    ->  '$trace_depth'(_, NextDepth),
        '$put'(Port), '$put'(': ('), '$put'(Depth), '$put'(') '),
        \+ \+ ( '$name_fresh'(Goal), writeq(Goal) ), nl
    ;   true
    ).

% Binds the variables of a term to the names _1, _2 and so on.
'$name_fresh'(Term) :- term_variables(Term, Variables), '$name_fresh'(Variables, 1).

'$name_fresh'([], _).
'$name_fresh'(['$VAR'(Name)|Variables], Number) :-
    '$joined'(['_', Number], '', atom, Name),
    Next is Number + 1,
    '$name_fresh'(Variables, Next).

% Forth

forth(Text) :- '$forth'(Text).

builtin(Word) :- '$builtin'(Word, []).

'$builtin_in'(Word, Head) :- '$builtin'(Word, Head).

'$write_for_forth'(Term) :- writeq(Term).

% Starting a program

'$start'(Goal) :-
    (   catch(Goal, Ball, true)
    ->  ( var(Ball) -> Status = 0 ; '$report'('error: uncaught exception: ', Ball), Status = 2 )
    ;   '$put_error'('error: a start goal failed\n'),
        Status = 1
    ),
    '$note_status'(Status).

'$report'(Prefix, Ball) :-
    ( Ball = error(Formal, _) -> Shown = Formal ; Shown = Ball ),
    '$capture'(Mark),
    '$put'(Prefix), writeq(Shown), nl,
    '$captured'(Mark, atom, Text),
    '$put_error'(Text).

% The guard of det/1 and $/0. The target cannot see choice points, so it cuts them.
'$det'(Goal, Culprit, Kind) :-
    ( call(Goal) -> true ; '$raise'(determinism_error(Culprit, det, fail, Kind)) ).
