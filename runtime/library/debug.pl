:- module(debug, [debug/1, nodebug/1, debugging/1, debug/3, assertion/1]).

:- meta_predicate assertion(0).

:- dynamic enabled/2.

%! debug(+Topic): Turns on the messages for Topic; Topic > Stream sends them to Stream.
debug(Spec) :-
    (   nonvar(Spec),
        Spec = (Topic > Stream)
    ->  true
    ;   Topic = Spec,
        Stream = user_error
    ),
    nodebug(Topic),
    assertz(enabled(Topic, Stream)).

%! nodebug(+Topic): Turns off the messages for Topic.
nodebug(Topic) :-
    retractall(enabled(Topic, _)).

%! debugging(?Topic): The messages for Topic are on.
debugging(Topic) :-
    enabled(Topic, _).

%! debug(+Topic, +Format, +Arguments): Prints a formatted message if Topic is on.
debug(Topic, Format, Arguments) :-
    (   enabled(Topic, Stream)
    ->  format(string(Message), Format, Arguments),
        split_string(Message, "\n", "", Lines),
        forall(member(Line, Lines), format(Stream, "% ~w~n", [Line]))
    ;   true
    ).

%! assertion(:Goal): Raises an error unless Goal can succeed; it binds nothing.
assertion(Goal) :-
    (   \+ catch(Goal, Ball, violated(Ball, Goal))
    ->  violated(fail, Goal)
    ;   true
    ).

violated(Reason, Goal) :-
    (   interrupts(Reason)
    ->  throw(Reason)
    ;   throw(error(assertion_error(Reason, Goal), _))
    ).

interrupts(time_limit_exceeded).
interrupts(inference_limit_exceeded).
interrupts('$aborted').
interrupts(unwind(_)).
