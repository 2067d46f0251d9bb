:- module(intercept,
          [ intercept/3, intercept/4, intercept_all/4, nb_intercept_all/4, send_signal/1,
            send_silent_signal/1
          ]).

% Signals that a caller handles, after which the sender goes on.

:- meta_predicate
    intercept(0, ?, 0), intercept(0, ?, 1, ?), intercept_all(?, 0, ?, -), nb_intercept_all(?, 0, ?, -).

%! intercept(:Goal, ?Ball, :Handler): Runs Goal. For a signal that unifies with a copy of Ball, the sender calls that copy's Handler.
intercept(Goal, Ball, Handler) :-
    handling(handler(Ball, Handler, []), Goal).

%! intercept(:Goal, ?Ball, :Handler, ?Argument): As intercept/3, and Handler gets Argument, which is not copied.
intercept(Goal, Ball, Handler, Argument) :-
    handling(handler(Ball, Handler, [Argument]), Goal).

:- meta_predicate handling(+, 0).

handling(Handler, Goal) :-
    handlers(Outer),
    b_setval('$intercept', [Handler|Outer]),
    call(Goal),
    b_setval('$intercept', Outer).

handlers(Handlers) :-
    ( nb_current('$intercept', Current) -> Handlers = Current ; Handlers = [] ).

%! intercept_all(?Template, :Goal, ?Ball, -List): For each solution of Goal, List has Template for the signals that were sent on the way to it.
intercept_all(Template, Goal, Ball, List) :-
    functor(Bag, bag, 1),
    setarg(1, Bag, []),
    intercept(Goal, Ball, collect(Template), Bag),
    arg(1, Bag, Reversed),
    reverse(Reversed, List).

collect(Item, Bag) :-
    arg(1, Bag, Earlier),
    setarg(1, Bag, [Item|Earlier]).

%! nb_intercept_all(?Template, :Goal, ?Ball, -List): As intercept_all/4, with the signals of paths that failed too.
nb_intercept_all(Template, Goal, Ball, List) :-
    functor(Bag, bag, 1),
    nb_setarg(1, Bag, []),
    intercept(Goal, Ball, keep(Template), Bag),
    arg(1, Bag, Reversed),
    reverse(Reversed, List).

keep(Item, Bag) :-
    arg(1, Bag, Earlier),
    nb_setarg(1, Bag, [Item]),
    arg(1, Bag, Cell),
    nb_linkarg(2, Cell, Earlier).

%! send_signal(+Ball): Calls the handler of the nearest intercept/3 that matches Ball; there must be one.
send_signal(Ball) :-
    (   nearest(Ball, Handler, Arguments)
    ->  apply(Handler, Arguments)
    ;   throw(error(unintercepted_signal(Ball), _))
    ).

%! send_silent_signal(+Ball): As send_signal/1, but succeeds if nothing intercepts Ball.
send_silent_signal(Ball) :-
    ( nearest(Ball, Handler, Arguments) -> apply(Handler, Arguments) ; true ).

nearest(Ball, Handler, Arguments) :-
    handlers(Handlers),
    member(handler(Pattern, Original, Arguments), Handlers),
    copy_term(Pattern-Original, Ball-Handler).
