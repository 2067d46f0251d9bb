:- module(debug,
          [debug/1, nodebug/1, debugging/1, debugging/2, debug/3, list_debug_topics/0, assertion/1]).

:- meta_predicate assertion(0).

:- dynamic enabled/2, disabled/1, prolog:assertion_failed/2.
:- multifile prolog:assertion_failed/2.

% enabled(Topic, Outputs) has Place-Stream for each place that the messages go to.

%! debug(+Topic): Turns on the messages for Topic; Topic > Place sends them to a stream or the end of a file too.
debug(Spec) :-
    ( nonvar(Spec), Spec = (Topic > Place) -> true ; Topic = Spec, Place = user_error ),
    ( enabled(Known, Old), Known =@= Topic -> true ; Old = [] ),
    (   memberchk(Place-_, Old)
    ->  Outputs = Old
    ;   ( is_stream(Place) -> Stream = Place ; open(Place, append, Stream, [buffer(line)]) ),
        append(Old, [Place-Stream], Outputs)
    ),
    retractall(enabled(Topic, _)),
    retractall(disabled(Topic)),
    assertz(enabled(Topic, Outputs)).

%! nodebug(+Topic): Turns off the messages for Topic; Topic > Place only those to that place.
nodebug(Spec) :-
    nonvar(Spec),
    Spec = (Topic > Place),
    !,
    forall(( enabled(Topic, Outputs), selectchk(Place-_, Outputs, Others) ),
           (   Others == []
           ->  nodebug(Topic)
           ;   retractall(enabled(Topic, Outputs)),
               assertz(enabled(Topic, Others))
           )).
nodebug(Topic) :-
    findall(Topic, retract(enabled(Topic, _)), Matching),
    forall(( member(Named, [Topic|Matching]), ground(Named), \+ disabled(Named) ), assertz(disabled(Named))).

%! debugging(?Topic): The messages for Topic are on.
debugging(Topic) :-
    enabled(Topic, _).

%! debugging(?Topic, ?Boolean): debug/1 or nodebug/1 has named Topic, and Boolean says whether it is on.
debugging(Topic, true) :-
    enabled(Topic, _).
debugging(Topic, false) :-
    disabled(Topic).

%! list_debug_topics: Writes each topic of debugging/2 on standard error, with on or off.
list_debug_topics :-
    findall(Topic-State, ( debugging(Topic, IsOn), ( IsOn == true -> State = on ; State = off ) ), Pairs),
    sort(Pairs, Sorted),
    forall(member(Topic-State, Sorted), format(user_error, "% ~q~t~34| ~w~n", [Topic, State])).

%! debug(+Topic, +Format, +Arguments): Prints a formatted message if Topic is on.
debug(Topic, Format, Arguments) :-
    (   enabled(Topic, Outputs)
    ->  format(string(Message), Format, Arguments),
        split_string(Message, "\n", "", Lines),
        forall(( member(_-Stream, Outputs), member(Line, Lines) ), format(Stream, "% ~w~n", [Line]))
    ;   true
    ).

%! assertion(:Goal): Raises an error unless Goal can succeed, or prolog:assertion_failed(Reason, Goal) does; it binds nothing.
assertion(Goal) :-
    (   \+ catch(Goal, Ball, violated(Ball, Goal))
    ->  violated(fail, Goal)
    ;   true
    ).

violated(Reason, Goal) :-
    (   interrupts(Reason)
    ->  throw(Reason)
    ;   prolog:assertion_failed(Reason, Goal)
    ->  true
    ;   throw(error(assertion_error(Reason, Goal), _))
    ).

interrupts(time_limit_exceeded).
interrupts(inference_limit_exceeded).
interrupts('$aborted').
interrupts(unwind(_)).
