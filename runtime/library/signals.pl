% Handlers for the signals of the operating system. They run between two goals.

:- module(signals, [on_signal/3, current_signal/3, '$signal_caught'/1]).

:- meta_predicate on_signal(+, :, :), current_signal(?, ?, :).

% handler(Name, Module:Handler)
:- dynamic handler/2.

%! on_signal(+Signal, :Old, :New): Replaces the handler Old of Signal: default, ignore, throw, or the name of a predicate that gets the signal's.
on_signal(Signal, Old, New) :-
    named_signal(Signal, Name, _),
    current_handler(Name, Old),
    strip_module(New, Module, Handler),
    must_be(atom, Handler),
    ( Handler == debug -> domain_error(signal_handler, debug) ; true ),
    '$handle_signal'(Name, Handler),
    retractall(handler(Name, _)),
    assertz(handler(Name, Module:Handler)).

%! current_signal(?Name, ?Number, :Handler): The signal with Name and Number has Handler.
current_signal(Name, Number, Handler) :-
    '$signals'(Signals),
    member(Name-Number, Signals),
    current_handler(Name, Handler).

current_handler(Name, Qualified) :-
    strip_module(Qualified, Context, Wanted),
    (   handler(Name, Module:Handler)
    ->  (   ( Module == Context ; memberchk(Handler, [default, ignore, throw]) )
        ->  Wanted = Handler
        ;   Wanted = Module:Handler
        )
    ;   Wanted = default
    ).

% library(process) names signals in the same ways.
named_signal(Signal, Name, Number) :-
    must_be(atomic, Signal),
    '$signals'(Signals),
    (   member(Name-Number, Signals),
        ( Signal == Number ; downcase_atom(Signal, Lower), ( Lower == Name ; atom_concat(sig, Name, Lower) ) )
    ->  true
    ;   domain_error(signal, Signal)
    ).

'$signal_caught'(Number) :-
    '$signals'(Signals),
    memberchk(Name-Number, Signals),
    handler(Name, Module:Handler),
    (   Handler == throw
    ->  throw(error(signal(Name, Number), _))
    ;   memberchk(Handler, [default, ignore])
    ->  true
    ;   \+ \+ call(Module:Handler, Name)
    ).
