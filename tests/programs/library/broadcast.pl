:- include('cases.inc').
:- use_module(library(broadcast)).

listeners(All) :- findall(Listener-Template-Goal, listening(Listener, Template, Goal), All).

heard(Message, Text) :- with_output_to(atom(Text), broadcast(Message)).

case(T) :- holds(broadcast(unheard), T).
case(T) :- holds(broadcast_request(unheard), T).
case(L) :- listen(n(X), write(any(X))), listen(n(X), write(any(X))), listen(me, n(1), write(one)), listeners(L).
case(Text) :- member(N, [1, 2]), heard(n(N), Text).
case(Text) :- listen(me, n(_), fail), listen(me, n(_), ( !, fail )), heard(n(1), Text).
case(Text) :- listen(me, many, ( member(X, [a, b]), write(X) )), heard(many, Text).
case(L) :- unlisten(me, n(_), fail), unlisten(me, many), listeners(L).
case(L) :- unlisten(me), listeners(L).
case(L) :- unlisten(nobody), unlisten(user), listeners(L).
case(L) :- listen(ask(X), member(X, [1, 2])), listen(ask(3), true), findall(Y, broadcast_request(ask(Y)), L).
case(X) :- broadcast(ask(X)).
case(L) :- unlisten(_), listen(far, lists:append([], [], _)), listeners(L).
case(L) :- unlisten(lists, far, _), listeners(L).
case(L) :- unlisten(lists, far, _:_), listeners(L).
case(Text) :- listen(grow, listen(grow, write(late))), member(_, [1, 2]), heard(grow, Text).
case(Ball) :- listen(bad, throw(oops)), catch(broadcast(bad), Ball, true).
