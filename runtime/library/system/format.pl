% The output built-ins that may have to run Prolog. Each tries its primitive first.

:- iso([write_term/2, write_term/3]).
:- meta_predicate with_output_to(?, 0).

%! format(+Format): Writes Format, which takes no arguments, to the current output.
format(Format) :-
    '$format'(1, [], Format, [], [], _).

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
    '$outputs_of'(Goals, Answers),
    '$format'(Arity, Sink, Format, Arguments, Answers, _).

'$outputs_of'([], []).
'$outputs_of'([Goal|Goals], [Output|Outputs]) :-
    with_output_to(string(Output), system:'$run_directive'(Goal)),
    '$outputs_of'(Goals, Outputs).

'$run_directive'(print(Term)) :- print(Term).
'$run_directive'(write_term(Term, Options)) :- write_term(Term, Options).
'$run_directive'(call(Goal)) :- \+ \+ user:Goal.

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
    ;   (   acyclic_term(Term)
        ->  '$portrayed'([Term], Portrayed)
        ;   Portrayed = []
        ),
        '$write_term'(Arity, Stream, Term, Options, Portrayed)
    ).

% Subterm=Text for each outermost subterm that portray/1 writes.
'$portrayed'([], []).
'$portrayed'([Term|Terms], Portrayed) :-
    (   nonvar(Term),
        with_output_to(string(Text), system:'$call_hook'(user:portray(Term)))
    ->  Portrayed = [Term=Text|Rest],
        '$portrayed'(Terms, Rest)
    ;   nonvar(Term), Term = [_|_]
    ->  '$elements_before'(Term, Terms, Next),
        '$portrayed'(Next, Portrayed)
    ;   compound(Term)
    ->  Term =.. [_|Arguments],
        append(Arguments, Terms, Next),
        '$portrayed'(Next, Portrayed)
    ;   '$portrayed'(Terms, Portrayed)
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

%! print(@Term): Writes Term as writeq/1 does, but lets portray/1 write any part of it.
print(Term) :-
    (   '$has_portray'
    ->  write_term(Term, [portray(true), numbervars(true), quoted(true)])
    ;   writeq(Term)
    ).

%! print(+Stream, @Term): As print/1, to Stream.
print(Stream, Term) :-
    (   '$has_portray'
    ->  write_term(Stream, Term, [portray(true), numbervars(true), quoted(true)])
    ;   writeq(Stream, Term)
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
