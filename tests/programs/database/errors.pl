% plc: --iso
:- dynamic(legs/2).
legs(A, 7) :- A, call(A).
elk(X) :- legs(X, 4).

main :-
    goal(Goal),
    catch((Goal -> Result = yes ; Result = no), error(Formal, Context), Result = Formal-Context),
    writeq(Result), nl,
    fail.
main.

goal((clause(legs(C, 7), Body), Body == (call(C), call(C)))).
goal(clause(_, true)).
goal(clause(4, _)).
goal(clause(legs(_, _), 5)).
goal(clause(elk(_), _)).
goal(clause(atom(_), _)).
goal(clause((_, _), _)).
goal(clause(append(_, _, _), _)).
goal(asserta(_)).
goal(asserta((_ :- true))).
goal(assertz((foo :- true, 4))).
goal(current_predicate(foo/0)).
goal(assertz((atom(_) :- true))).
goal(assertz((a ; b))).
goal(assertz(retract(_))).
goal(assertz(elk(1))).
goal((assertz(succ(mine, too)), call(succ, mine, too))).
goal(retract((_ :- true))).
goal(retract((4 :- _))).
goal(retract(elk(_))).
goal(retract(nothing(_))).
goal(retractall(elk(_))).
goal((retractall(fresh(_)), \+ call(fresh, _))).
goal(abolish(_/1)).
goal(abolish(foo/_)).
goal(abolish(foo)).
goal(abolish(1/2)).
goal(abolish(foo/bar)).
goal(abolish(foo/(-1))).
goal(abolish(elk/1)).
goal(abolish(abolish/1)).
goal((abolish(legs/2), current_predicate(legs/_))).
goal(current_predicate(elk/1)).
goal(current_predicate(atom/1)).
goal(current_predicate(4)).
goal(current_predicate(f/f)).
