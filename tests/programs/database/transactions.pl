% transaction/1 and snapshot/1 take changes back in place.
:- dynamic p/1, big/2.
p(1).
p(2).
p(3).

state :- findall(X, p(X), Xs), print(Xs), nl.

change :- retract(p(1)), retract(p(3)), asserta(p(0)), assertz(p(4)), assertz((p(X) :- X = 5)).

kinds(Kinds) :- transaction_updates(Updates), findall(K, ( member(U, Updates), functor(U, K, _) ), All), msort(All, Kinds).

main :-
    clause(p(1), true, Reference),
    snapshot(( change, state )), state,
    clause(Head, true, Reference), print(Head), nl,
    \+ transaction(( change, fail )), state,
    catch(transaction(( change, throw(oops) )), oops, true), state,
    snapshot(( retract(p(2)), transaction(change), state, snapshot(retractall(p(_))), state )), state,
    snapshot(( assertz(p(7)), transaction(retract(p(7))), retract(p(2)), asserta(p(8)), kinds(Kinds) )), print(Kinds), nl,
    forall(p(X), ( snapshot(retractall(p(_))), print(X) )), nl,
    snapshot(( recordz(key, kept), current_transaction(_) )), recorded(key, Record), print(Record), nl,
    \+ current_transaction(_),
    \+ transaction(change, p(1), lock), state,
    transaction(change), state,
    forall(between(1, 200, N), ( Key is N mod 7, assertz(big(Key, N)) )),
    findall(N, big(3, N), Before),
    snapshot(( retractall(big(3, _)), asserta(big(3, new)), retractall(big(_, 4)), garbage_collect )),
    findall(N, big(3, N), After),
    ( Before == After, big(4, 4) -> writeln(same) ; writeln(After) ).
