% Bindings that the code does not make by itself: in built-ins, in clean-up handlers, by woken goals.

main :-
    length(List, 1), ( msort(List, [1]), fail ; shown(List) ),
    sorted([a-_, b-2]),
    nb_setval(key, f(_)), ( nb_getval(key, f(2)), fail ; nb_getval(key, Kept), shown(Kept) ),
    call_cleanup(two(_), Done = true), var(Done), !, ( var(Done) -> writeln(open) ; writeln(closed) ),
    freeze(X, writeln(woken)), term_variables(f(X), [1]), writeln(after),
    dif(Y, a), ( call([Z]>>(Y = Z), a) -> writeln(copied) ; writeln(constrained) ).

sorted(Pairs) :- ( keysort(Pairs, [a-1, b-3]) -> true ; shown(Pairs) ).
two(1).
two(2).
shown(Term) :- \+ \+ ( numbervars(Term, 0, _), print(Term), nl ).
