% The output built-ins that may have to run Prolog. Each tries its primitive first.

:- meta_predicate format(+, :), format(+, +, :).

:- iso([write_term/2, write_term/3]).
:- meta_predicate with_output_to(?, 0), write_term(?, :), write_term(?, ?, :).

% '$format_predicate'(Code, Module:Name, Arity)
:- dynamic '$format_predicate'/3.

%! format(+Format): Writes Format, which takes no arguments, to the current output.
format(Format) :-
    '$format'(1, [], Format, [], [], Goals),
    (   Goals == []
    ->  true
    ;   '$format_after'(Goals, 1, [], Format, [])
    ).

%! format(+Format, +Arguments): Writes Arguments to the current output as the directives in Format say.
format(Format, Arguments) :-
    '$format'(2, [], Format, Arguments, [], Goals),
    (   Goals == []
    ->  true
    ;   '$format_after'(Goals, 2, [], Format, Arguments)
    ).

%! format(+Sink, +Format, +Arguments): As format/2, to a stream, atom(A), string(S), codes(Cs) or chars(Cs).
format(Sink, Format, Arguments) :-
    '$format'(3, Sink, Format, Arguments, [], Goals),
    (   Goals == []
    ->  true
    ;   '$format_after'(Goals, 3, Sink, Format, Arguments)
    ).

'$format_after'(Goals, Arity, Sink, Format, Arguments) :-
    '$format_after'(Goals, [], Arity, Sink, Format, Arguments).

% What follows a directive of the program's own is known only once that has taken its arguments.
'$format_after'(Goals, Earlier, Arity, Sink, Format, Arguments) :-
    '$outputs_of'(Goals, Outputs),
    append(Earlier, Outputs, Answers),
    '$format'(Arity, Sink, Format, Arguments, Answers, More),
    (   More == []
    ->  true
    ;   '$format_after'(More, Answers, Arity, Sink, Format, Arguments)
    ).

'$outputs_of'([], []).
'$outputs_of'([Goal|Goals], [Output|Outputs]) :-
    (   Goal = own(Code, Count, Arguments)
    ->  '$own_directive'(Code, Count, Arguments, Output)
    ;   with_output_to(string(Output), system:'$run_directive'(Goal))
    ),
    '$outputs_of'(Goals, Outputs).

'$own_directive'(Code, Count, Arguments, Answer) :-
    (   '$format_predicate'(Code, Module:Name, Arity)
    ->  functor(Goal, Name, Arity),
        Goal =.. [_, Count|Taken],
        ( append(Taken, Left, Arguments) -> true ; '$raise'(format('not enough arguments'), format/2) ),
        with_output_to(string(Text), Module:Goal),
        Answer = Text-Left
    ;   Answer = unknown
    ).

'$run_directive'(print(Term)) :- print(Term).
'$run_directive'(write_term(Term, Options)) :- write_term(Term, Options).
'$run_directive'(call(Module, Goal)) :-
    % A library passes on the goals of the program.
    ( '$module'(Module, user, _, _) -> \+ \+ Module:Goal ; \+ \+ user:Goal ).

%! with_output_to(+Sink, :Goal): Runs Goal once, and gives its output to atom(A), string(S), codes(Cs) or chars(Cs).
with_output_to(Stream, Goal) :-
    is_stream(Stream),
    !,
    current_output(Previous),
    '$undoing'(set_output(Stream), once(Goal), set_output(Previous)).
with_output_to(Sink, Goal) :-
    '$undoing'(
        '$start_capturing'(Sink, Previous, Stream),
        ( call(Goal) -> '$stop_capturing'(Previous, Stream, Sink) ),
        '$stop_capturing'(Previous, Stream, [])).

'$start_capturing'(Sink, Previous, Stream) :- '$begin_capture'(Sink, Previous, Stream).
'$stop_capturing'(Previous, Stream, Sink) :- '$end_capture'(Previous, Stream, Sink).

%! write_term(@Term, +Options): Writes Term to the current output; see write_term/3.
write_term(Term, Options) :-
    '$write_with_options'(2, [], Term, Options).

%! write_term(+Stream, @Term, +Options): Writes Term, with quoted/1, ignore_ops/1, numbervars/1, variable_names/1, max_depth/1 and more.
write_term(Stream, Term, Options) :-
    '$write_with_options'(3, Stream, Term, Options).

'$write_with_options'(Arity, Stream, Term, Options) :-
    (   '$write_term'(Arity, Stream, Term, Options, _)
    ->  true
    ;   '$portrayed'(Term, Options, Portrayed),
        '$write_term'(Arity, Stream, Term, Options, Portrayed)
    ).

'$portrayed'(Term, Qualified, Portrayed) :-
    strip_module(Qualified, Module, Options),
    (   ( memberchk(portray_goal(Goal), Options) ; memberchk(portray_goal=Goal, Options) )
    ->  Hook = goal(Module:Goal, Options)
    ;   Hook = portray
    ),
    (   acyclic_term(Term)
    ->  '$portrayed_by'([Term], Hook, Portrayed)
    ;   Portrayed = []
    ).

'$portray_with'(portray, Term) :- '$call_hook'(user:portray(Term)).
'$portray_with'(goal(Goal, Options), Term) :- call(Goal, Term, Options).

% Subterm=Text for each outermost subterm that the hook writes.
'$portrayed_by'([], _, []).
'$portrayed_by'([Term|Terms], Hook, Portrayed) :-
    (   nonvar(Term),
        with_output_to(string(Text), system:( \+ \+ '$portray_with'(Hook, Term) ))
    ->  Portrayed = [Term=Text|Rest],
        '$portrayed_by'(Terms, Hook, Rest)
    ;   nonvar(Term), Term = [_|_]
    ->  '$elements_before'(Term, Terms, Next),
        '$portrayed_by'(Next, Hook, Portrayed)
    ;   compound(Term)
    ->  compound_name_arguments(Term, _, Arguments),
        append(Arguments, Terms, Next),
        '$portrayed_by'(Next, Hook, Portrayed)
    ;   '$portrayed_by'(Terms, Hook, Portrayed)
    ).

'$elements_before'(List, Terms, Next) :-
    (   nonvar(List), List = [Element|Rest]
    ->  Next = [Element|Later],
        '$elements_before'(Rest, Terms, Later)
    ;   ( List == [] -> Next = Terms ; Next = [List|Terms] )
    ).

% Calls a predicate that the program may or may not have defined.
'$call_hook'(Module:Goal) :-
    functor(Goal, Name, Arity),
    current_predicate(Module:Name/Arity),
    call(Module:Goal).

%! print(@Term): Writes Term with the flag print_write_options: at first as writeq/1 does, but portray/1 may write any part.
print(Term) :-
    (   '$prints_plainly'
    ->  writeq(Term)
    ;   '$flag_value'(print_write_options, Options),
        write_term(Term, Options)
    ).

%! print(+Stream, @Term): As print/1, to Stream.
print(Stream, Term) :-
    (   '$prints_plainly'
    ->  writeq(Stream, Term)
    ;   '$flag_value'(print_write_options, Options),
        write_term(Stream, Term, Options)
    ).

%! display(@Term): Writes Term to the current output without operators.
display(Term) :-
    write_term(Term, [ignore_ops(true)]).

%! display(+Stream, @Term): Writes Term to Stream without operators.
display(Stream, Term) :-
    write_term(Stream, Term, [ignore_ops(true)]).

%! write_length(@Term, -Length, +Options): write_term/2 would write Length characters; fails above max_length/1.
write_length(Term, Length, Options) :-
    with_output_to(string(Text), system:write_term(Term, Options)),
    string_length(Text, Count),
    ( memberchk(max_length(Limit), Options) -> Count =< Limit ; true ),
    Length = Count.
