:- module(broadcast,
          [ listen/2, listen/3, unlisten/1, unlisten/2, unlisten/3, listening/3,
            broadcast/1, broadcast_request/1
          ]).

:- meta_predicate listen(+, 0), listen(+, +, 0), unlisten(+, +, 0).

% The message comes first, since that is what a broadcast selects on.
:- dynamic subscription/3.

%! listen(+Template, :Goal): The same as listen/3, with the module of Goal as the listener.
listen(Template, Goal) :-
    strip_module(Goal, Module, _),
    listen(Module, Template, Goal).

%! listen(+Listener, +Template, :Goal): Goal will run, ahead of earlier listeners, for each message that unifies with Template.
listen(Listener, Template, Goal) :-
    strip_module(Goal, Module, Plain),
    (   subscription(Template, Listener, Module:Plain)
    ->  true
    ;   asserta(subscription(Template, Listener, Module:Plain))
    ).

%! unlisten(+Listener): Listener stops listening.
unlisten(Listener) :-
    retractall(subscription(_, Listener, _)).

%! unlisten(+Listener, +Template): Listener stops listening for what unifies with Template.
unlisten(Listener, Template) :-
    retractall(subscription(Template, Listener, _)).

%! unlisten(+Listener, +Template, :Goal): Listener stops running Goal for what unifies with Template.
unlisten(Listener, Template, Goal) :-
    retractall(subscription(Template, Listener, Goal)).

%! listening(?Listener, ?Template, ?Goal): Listener runs Goal, which has its module in front, for Template.
listening(Listener, Template, Goal) :-
    subscription(Template, Listener, Goal).

%! broadcast(+Message): Runs the goal of every listener for Message once, and succeeds without binding anything.
broadcast(Message) :-
    forall(subscription(Message, _, Goal), ignore(Goal)).

%! broadcast_request(?Message): The goal of a listener for Message succeeds; backtracking asks the others.
broadcast_request(Message) :-
    subscription(Message, _, Goal),
    call(Goal).
