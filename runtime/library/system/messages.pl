% Messages. A message term becomes a list of lines, which hooks may take over before it is printed.

:- meta_predicate time(0).

:- dynamic prolog:message_line_element/2.
:- multifile prolog:message_line_element/2.

:- loops(['$print_elements'(+,?,?)]).

%! print_message(+Kind, +Message): Prints Message on user_error as an error, a warning, or informational; silent prints nothing.
print_message(Kind, Message) :-
    must_be(nonvar, Kind),
    '$message_lines'(Message, Lines),
    (   (   '$call_hook'(user:thread_message_hook(Message, Kind, Lines))
        ;   '$call_hook'(user:message_hook(Message, Kind, Lines))
        )
    ->  true
    ;   '$is_quiet'(Kind)
    ->  true
    ;   print_message_lines(user_error, kind(Kind), Lines),
        '$print_backtrace'(Message)
    ).

'$is_quiet'(silent).
'$is_quiet'(informational) :- current_prolog_flag(verbose, silent).
'$is_quiet'(banner) :- current_prolog_flag(verbose, silent).

%! message_to_string(+Message, -String): String is the text that print_message/2 would give for Message.
message_to_string(Message, String) :-
    '$message_lines'(Message, Lines),
    with_output_to(string(String), system:( current_output(Stream), '$print_elements'(Lines, Stream, '') )).

prolog:translate_message(Message, Lines, Rest) :-
    '$message_lines'(Message, Found),
    append(Found, Rest, Lines).

'$messages':translate_message(Message, Lines, Rest) :-
    prolog:translate_message(Message, Lines, Rest).

'$message_lines'(Message, Lines) :-
    (   var(Message)
    ->  Lines = ['unknown message: ~p'-[Message]]
    ;   '$call_hook'(prolog:message(Message, Lines, []))
    ->  true
    ;   Message = format(Format, Arguments)
    ->  Lines = [Format-Arguments]
    ;   Message = error(Formal, _), nonvar(Formal), '$call_hook'(prolog:error_message(Formal, Lines, []))
    ->  true
    ;   ( memberchk(Message, [error(_, _), time_limit_exceeded]), Ball = Message ; Message = unhandled_exception(Ball) )
    ->  '$describe_error'(Ball, Sentence),
        Lines = ['~w'-[Sentence]]
    ;   Lines = ['unknown message: ~p'-[Message]]
    ).

%! print_message_lines(+Stream, +Prefix, +Lines): Prints Lines, each after Prefix, which is a format or kind(Kind).
print_message_lines(Stream, Prefix, Lines) :-
    (   Prefix = kind(Kind)
    ->  '$message_prefix'(Kind, First, Later)
    ;   First = Prefix,
        Later = Prefix
    ),
    (   Lines = [at_same_line|Elements]
    ->  true
    ;   Elements = Lines,
        format(Stream, '~N', []),
        format(Stream, First, [])
    ),
    % A last nl ends the message, and starts no line.
    ( append(Ended, [nl], Elements) -> true ; Ended = Elements ),
    '$print_elements'(Ended, Stream, Later),
    ( last(Elements, flush) -> true ; nl(Stream) ).

'$message_prefix'(error, 'error: ', '  ') :- !.
'$message_prefix'(warning, 'warning: ', '  ') :- !.
'$message_prefix'(help, '', '') :- !.
'$message_prefix'(_, '% ', '% ').

'$print_elements'([], _, _).
'$print_elements'([Element|Elements], Stream, Prefix) :-
    ( prolog:message_line_element(Stream, Element) -> true ; '$print_element'(Element, Stream, Prefix) ),
    '$print_elements'(Elements, Stream, Prefix).

'$print_element'(nl, Stream, Prefix) :- !, nl(Stream), format(Stream, Prefix, []).
'$print_element'(flush, Stream, _) :- !, flush_output(Stream).
'$print_element'(full_stop, Stream, _) :- !, write(Stream, '.').
'$print_element'(url(Place), Stream, _) :- !, write(Stream, Place).
'$print_element'(url(_, Label), Stream, _) :- !, write(Stream, Label).
'$print_element'(ansi(_, Format, Arguments), Stream, _) :- !, format(Stream, Format, Arguments).
'$print_element'(Format-Arguments, Stream, _) :- !, format(Stream, Format, Arguments).
'$print_element'(Format, Stream, _) :- format(Stream, Format, []).

%! time(:Goal): Runs Goal, and reports on user_error the time that each answer, failure or error took.
time(Goal) :-
    functor(Start, start, 2),
    '$restart_clock'(Start),
    (   call_cleanup(catch(Goal, Error, true), Done = true),
        '$report_time'(Start),
        (   nonvar(Error)
        ->  throw(Error)
        ;   Done == true
        ->  !
        ;   ( true ; '$restart_clock'(Start), fail )
        )
    ;   '$report_time'(Start),
        fail
    ).

'$restart_clock'(Start) :-
    Cpu is cputime,
    get_time(Wall),
    '$nb_setarg'(1, Start, Cpu),
    '$nb_setarg'(2, Start, Wall).

'$report_time'(Start) :-
    arg(1, Start, CpuBefore),
    arg(2, Start, WallBefore),
    Cpu is cputime-CpuBefore,
    get_time(Now),
    Wall is Now-WallBefore,
    print_message(information, format("~3f CPU in ~3f seconds", [Cpu, Wall])).
