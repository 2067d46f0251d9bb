:- module('$ports', ['$stop_at_port'/3, '$debug_mode'/1, '$set_debug_mode'/1, '$predicate_spec'/3]).

% Where the debugger stops, and the commands that it takes there.

'$debug_mode'(Mode) :- ( nb_current('$debug_mode', Now) -> Mode = Now ; Mode = off ).

'$set_debug_mode'(Mode) :- nb_setval('$debug_mode', Mode).

% Action is continue, retry or fail.
'$stop_at_port'(Port, Frame, Action) :-
    '$debug_mode'(Mode),
    (   stops(Mode, Port, Frame)
    ->  (   is_leashed(Mode, Port)
        ->  interact(Port, Frame, Chosen)
        ;   '$set_debug_mode'(creep),
            show_port(Port, Frame, _),
            Chosen = continue
        )
    ;   Mode \== off, Frame = frame(_, Goal, _, _), '$is_traced'(Goal, Port)
    ->  show_port(Port, Frame, 'T'),
        Chosen = continue
    ;   Chosen = continue
    ),
    Action = Chosen.

% A command that runs to some place always waits there.
is_leashed(Mode, Port) :- ( memberchk(Mode, [creep, leap]) -> '$port_is'(leash, Port) ; true ).

stops(creep, Port, _) :- '$port_is'(visible, Port).
stops(leap, Port, frame(_, Goal, _, _)) :- '$is_spied'(Goal), '$port_is'(visible, Port).
stops(skip(Limit), Port, frame(Depth, _, _, _)) :- Depth =< Limit, Port \= rule(_), '$port_is'(visible, Port).
% The first exception port after any other is that of the goal which has thrown.
stops(throw(Pattern, Latest), Port, _) :-
    (   Port = exception(Ball)
    ->  '$set_debug_mode'(throw(Pattern, exception)),
        Latest \== exception,
        \+ Pattern \= Ball
    ;   Latest == exception,
        '$set_debug_mode'(throw(Pattern, other)),
        fail
    ).
stops(step(Count, Verbose), call, Frame) :-
    (   Count =< 1
    ->  true
    ;   ( Verbose == true -> call_chain(Frame) ; true ),
        Left is Count - 1,
        '$set_debug_mode'(step(Left, Verbose)),
        fail
    ).
stops(solve(Count, Limit), Port, frame(Depth, _, _, _)) :-
    Depth =< Limit,
    (   Port == call, Count > 1
    ->  Left is Count - 1,
        '$set_debug_mode'(solve(Left, Depth)),
        fail
    ;   memberchk(Port, [call, fail, exception(_)])
    ).
stops(runto(Name, Arity, Wanted), Port, frame(_, _:Goal, _, _)) :-
    Port == Wanted,
    \+ \+ functor(Goal, Name, Arity).
% The program may have caught the ball that was to end the query.
stops(leave(Ball), Port, _) :- Port \= exception(_), throw(Ball).

interact(Port, Frame, Action) :-
    port_line(Port, Frame, _, Start),
    atom_concat(Start, ' ? ', Line),
    '$read_reply'(Line, Reply),
    (   Reply == end_of_file
    ->  nodebug,
        Action = continue
    ;   split_string(Reply, "", " \t.", [Trimmed]),
        split_string(Trimmed, " \t", "", Parts),
        exclude(==(""), Parts, Words),
        catch(obey(Words, Frame, Outcome), error(Formal, Context), complain(error(Formal, Context), Outcome)),
        (   Outcome == stay
        ->  interact(Port, Frame, Action)
        ;   Outcome = throw(Pattern)
        ->  functor(Port, Name, _),
            '$set_debug_mode'(throw(Pattern, Name)),
            Action = continue
        ;   Action = Outcome
        )
    ).

complain(Error, stay) :- print_message(error, Error).

obey([], Frame, Outcome) :- command(creep, [], Frame, Outcome).
obey([Word|Words], Frame, Outcome) :-
    atom_string(Typed, Word),
    ( key(Typed, Name) -> true ; Name = Typed ),
    maplist(term_string, Arguments, Words),
    (   command(Name, Arguments, Frame, Outcome)
    ->  true
    ;   say("Not a debugger command. Type h for help.", []),
        Outcome = stay
    ).

key(c, creep).
key(s, skip).
key(l, leap).
key(u, up).
key(x, exception).
key(r, retry).
key(f, fail).
key(n, nodebug).
key(a, abort).
key(e, exit).
key(g, callchain).
key('A', choicepoints).
key('L', list).
key(v, variables).
key(w, write).
key(+, spy).
key(-, nospy).
key(=, debugging).
key(h, help).
key(?, help).

command(creep, [], _, continue) :- '$set_debug_mode'(creep).
command(leap, [], _, continue) :- '$set_debug_mode'(leap).
command(skip, [], frame(Depth, _, _, _), continue) :- '$set_debug_mode'(skip(Depth)).
command(up, [], frame(Depth, _, _, _), continue) :- Above is Depth - 1, '$set_debug_mode'(skip(Above)).
command(step, Arguments, _, continue) :-
    count(Arguments, Count, Rest),
    ( Rest == [] -> Verbose = false ; Rest = [_], Verbose = true ),
    '$set_debug_mode'(step(Count, Verbose)).
command(solve, Arguments, frame(Depth, _, _, _), continue) :-
    count(Arguments, Count, []),
    '$set_debug_mode'(solve(Count, Depth)).
command(runto, [Spec|Rule], _, continue) :-
    '$predicate_spec'(Spec, Name, Arity),
    ( Rule == [] -> Port = call ; count(Rule, Number, []), Port = rule(Number) ),
    '$set_debug_mode'(runto(Name, Arity, Port)).
command(exception, Balls, _, throw(Ball)) :- ( Balls = [] ; Balls = [Ball] ).
command(retry, [], _, retry) :- '$set_debug_mode'(creep).
command(fail, [], _, fail) :- '$set_debug_mode'(creep).
command(nodebug, [], _, continue) :- nodebug.
command(abort, [], _, _) :- leave('$aborted').
command(exit, [], _, _) :- halt.
command(rerun, [], _, stay) :- with_query(_, _, leave('$rerun')).
command(query, [], _, stay) :- with_query(Goal, Names, ( term_text(Goal, Names, 0, Text), say("?- ~w.", [Text]) )).
command(callchain, [], Frame, stay) :- call_chain(Frame).
command(choicepoints, [], _, stay) :-
    '$choice_points'(Choices),
    ( Choices == [] -> say("No choice points.", []) ; forall(member(_-Choice, Choices), show_choice(Choice)) ).
command(list, [], frame(_, Module:Goal, _, _), stay) :- functor(Goal, Name, Arity), list(Module, Name/Arity, _).
command(list, [Spec|Rule], frame(_, Module:_, _, _), stay) :-
    ( Rule == [] -> true ; count(Rule, Number, []) ),
    list(Module, Spec, Number).
command(variables, [], frame(_, _, Place, _), stay) :-
    '$describe_place'(Place, Names, _),
    forall(( member(Name = Value, Names), nonvar(Value) ),
           ( term_text(Value, Names, 10, Text), say("~w = ~w", [Name, Text]) )).
command(write, [], frame(_, _:Goal, Place, _), stay) :-
    '$describe_place'(Place, Names, _),
    term_text(Goal, Names, 0, Text),
    say("~w", [Text]).
command(spy, Specs, Frame, stay) :- predicates(Specs, Frame, Predicates), spy(Predicates).
command(nospy, Specs, Frame, stay) :- predicates(Specs, Frame, Predicates), nospy(Predicates).
command(debugging, [], _, stay) :- debugging.
command(help, [], _, stay) :- forall(help(Typed, Effect), say("~w~t~22|~w", [Typed, Effect])).

help('c, or enter', 'go to the next port').
help('s', 'skip to the exit or failure of this goal').
help('u', 'finish the goal that called this one').
help('l', 'leap to the next spy point').
help('x [BALL]', 'run until an exception is thrown, and stop before anything is unwound').
help('r, f', 'retry this goal; make it fail').
help('n, a, e', 'go on without the debugger; abort the query; exit').
help('+, -', 'set or remove a spy point here').
help('v, w', 'show the variables of the clause; write the goal in full').
help('step [N [verbose]]', 'match N rules, and stop at the next call').
help('solve [N]', 'solve N goals completely').
help('runto PRED [N]', 'run until PRED is called, or its Nth rule is tried').
help('callchain, g', 'list the active goals').
help('choicepoints, A', 'list the choice points').
help('query', 'show the query with its bindings so far').
help('list [PRED [N]], L', 'list the rules of PRED, or the Nth').
help('rerun', 'start the query again').

count([], 1, []).
count([Count|Rest], Count, Rest) :- must_be(positive_integer, Count).

'$predicate_spec'(Spec, Name, Arity) :-
    (   atom(Spec)
    ->  Name = Spec
    ;   nonvar(Spec), Spec = Name/Arity
    ->  must_be(atom, Name),
        must_be(nonneg, Arity)
    ;   must_be(nonvar, Spec),
        type_error(predicate_indicator, Spec)
    ).

predicates([], frame(_, Module:Goal, _, _), Module:Name/Arity) :- functor(Goal, Name, Arity).
predicates([Spec|Specs], frame(_, Module:_, _, _), Module:[Spec|Specs]).

leave(Ball) :- '$set_debug_mode'(leave(Ball)), throw(Ball).

with_query(Goal, Names, Action) :-
    ( nb_current('$query', Goal-Names) -> call(Action) ; say("No query of the top level is running.", []) ).

% Display

say(Format, Arguments) :-
    format(user_output, "~N", []),
    format(user_output, Format, Arguments),
    nl(user_output).

show_port(Port, Frame, Mark) :-
    port_line(Port, Frame, Mark, Line),
    say("~w", [Line]).

port_line(Port, Frame, Mark, Line) :-
    port_name(Port, Name),
    Frame = frame(_, Goal, _, _),
    ( nonvar(Mark) -> true ; '$is_spied'(Goal) -> Mark = (*) ; Mark = ' ' ),
    frame_text(Frame, Text),
    ( Port = exception(Ball) -> term_text(Ball, [], 10, Thrown), say("  Ball: ~w", [Thrown]) ; true ),
    format(atom(Line), "~w ~w: ~w", [Mark, Name, Text]).

port_name(call, 'Call').
port_name(exit, 'Exit').
port_name(redo, 'Redo').
port_name(fail, 'Fail').
port_name(exception(_), 'Exception').
port_name(rule(Number), Name) :- atom_concat('Rule ', Number, Name).

frame_text(frame(Depth, Module:Goal, Place, _), Text) :-
    '$describe_place'(Place, Names, Where),
    ( Module == user -> Shown = Goal ; Shown = Module:Goal ),
    term_text(Shown, Names, 10, GoalText),
    (   Where = File:Line
    ->  format(atom(Text), "(~d) ~w  [~w:~d]", [Depth, GoalText, File, Line])
    ;   format(atom(Text), "(~d) ~w", [Depth, GoalText])
    ).

term_text(Term, Names, Depth, Text) :-
    include(is_unbound, Names, Unbound),
    copy_term_nat(Term-Unbound, Plain-Named),
    '$name_variables'(Plain, Named, AllNames),
    % The names of the parenthesised syntax are not ones that variable_names/1 accepts.
    maplist(shown_as, AllNames, Texts),
    Options = [quoted(true), numbervars(true), spacing(next_argument), max_depth(Depth)],
    with_output_to(atom(Text), write_portrayed(Plain, Options, Texts)).

write_portrayed(Term, Options, Texts) :- '$write_term'(2, _, Term, Options, Texts).

shown_as(Name = Variable, Variable = Name).

is_unbound(_ = Value) :- var(Value).

call_chain(top).
call_chain(frame(Depth, Goal, Place, Parent)) :-
    frame_text(frame(Depth, Goal, Place, Parent), Text),
    say("    ~w", [Text]),
    call_chain(Parent).

show_choice(choice(Frame, What)) :-
    frame_text(Frame, Text),
    (   What = rule(Number)
    ->  say("    rule ~d of ~w", [Number, Text])
    ;   What == branch
    ->  say("    another branch in ~w", [Text])
    ;   say("    more solutions of ~w", [Text])
    ).

list(Module, Spec, Number) :-
    '$predicate_spec'(Spec, Name, Arity),
    (   \+ numbered_clause(Module, Name, Arity, Number, _)
    ->  say("No such rule.", [])
    ;   forall(numbered_clause(Module, Name, Arity, Number, Reference), list_clause(Number, Reference))
    ).

numbered_clause(Module, Name, Arity, Number, Reference) :-
    between(0, 32, Arity),
    functor(Head, Name, Arity),
    '$clause_references'(Module, Head, References),
    nth1(Number, References, Reference).

list_clause(Number, Reference) :-
    '$referenced_clause'(Reference, _, Head, Body),
    '$describe_place'(in(Reference, (Head :- Body), []), Names, _),
    maplist(bind_name, Names),
    say("% rule ~d", [Number]),
    portray_clause(user_output, (Head :- Body)).

bind_name(Name = '$VAR'(Name)).
