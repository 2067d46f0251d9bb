% A clean-up handler runs once, as soon as its goal is finished with.

n(1). n(2). n(3).

say(Term) :- print(Term), write(' ').
guarded(Goal) :- setup_call_catcher_cleanup(say(setup), Goal, Why, say(Why)).

case(1) :- guarded(true), say(after).
case(2) :- guarded(fail).
case(3) :- guarded(throw(ball)).
case(4) :- guarded(n(X)), say(X), X >= 3.
case(5) :- guarded(n(X)), say(X), !, say(after).
case(6) :- ( guarded(n(_)) -> say(then) ; true ).
case(7) :- \+ guarded(n(_)).
case(8) :- call_cleanup(n(X), say(outer(X))), call_cleanup(n(Y), say(inner(Y))), Y > 1, !, say(after).
case(9) :- call_cleanup(n(_), say(cleanup)), throw(later).
case(10) :- call_cleanup(throw(first), throw(second)).
case(11) :- call_cleanup(true, throw(second)).
case(12) :- call_cleanup(n(_), say(outer)), call_cleanup(n(_), throw(inner)), !, say(unreached).
case(13) :- setup_call_cleanup(fail, true, say(never)).
case(14) :- setup_call_cleanup(n(X), say(X), fail), say(after).
case(15) :- setup_call_cleanup(true, true, _).
case(16) :- call_cleanup(true, X = bound), say(X).
case(17) :- call_cleanup(call_cleanup(throw(ball), say(inner)), say(outer)).
case(18) :- once(call_cleanup(n(_), ( once(call_cleanup(n(_), say(nested))), say(handler) ))), say(after).
case(19) :- forall(n(X), call_cleanup(n(_), say(X))).
case(20) :- findall(X, call_cleanup(n(X), say(done)), Xs), say(Xs).

main :-
    forall(between(1, 20, N),
           (   say(N),
               catch(( case(N) -> say(yes) ; say(no) ), Ball, ( Ball = error(E, _) -> say(E) ; say(caught(Ball)) )),
               nl
           )).
