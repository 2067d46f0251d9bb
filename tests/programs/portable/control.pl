% Control, within what every target has.

show(Template, Goal) :-
    catch(findall(Template, Goal, Answers), Ball, ( Ball = error(Answers, _) -> true ; Answers = ball(Ball) )),
    \+ \+ ( numbervars(Answers, 0, _), print(Answers), nl ).

digit(1). digit(2). digit(3).

neck(X) :- !, digit(X).
neck(none).
deep(X) :- digit(X), X > 1, !.
deep(none).
in_branch(X) :- ( digit(X), X > 1, ! ; X = other ).
in_branch(none).
in_else(X) :- ( fail ; !, X = else ).
in_else(none).
in_condition(X) :- ( digit(X), !, X > 1 -> true ; X = else ).
in_negation(X) :- digit(X), \+ ( digit(Y), !, Y =:= X ).
soft(X) :- ( digit(X) *-> X > 1 ; X = else ).
soft_else(X) :- ( digit(0) *-> X = then ; X = else ).
joined(X-Y-Z) :- digit(X), ( X =:= 1 -> Y = one ; X =:= 2, atom(a) -> digit(Y) ; true ), Z = f(Y).
no_else(X) :- digit(X), ( X > 2 -> true ).
swapped(A, B, C) :- triple(C, A, B).
triple(1, 2, 3).
nested(f(g(h(i(j(X, Y), X))), [Y|Z]), Z).

key(a, atom). key(1, int). key(f(_), f1). key(_, any). key(f(_, _), f2). key([], nil). key([_|_], list).
key("a", string). key(a, again).
wide(a, 1). wide(b, 2). wide(c, 3). wide(d, 4). wide(e, 5). wide(1, 6). wide(2, 7). wide(f(_), 8).
wide(g(_), 9). wide(_, 10). wide(c, 11).

thrower(X) :- digit(X), ( X =:= 2 -> throw(two(X, _)) ; true ).
left_behind(X) :- catch(digit(X), _, X = caught), throw(outside(X)).

main :-
    forall(member(Name, [neck, deep, in_branch, in_else, in_condition, in_negation, soft, soft_else, joined, no_else]),
           show(X, call(Name, X))),
    show(A-B-C, swapped(A, B, C)),
    show(T-Z, nested(T, Z)),
    show(P-Q, nested(f(g(h(i(j(1, P), Q))), [2]), _)),
    forall(member(Key, [a, 1, f(x), f(x, y), [], [x], "a", b, _]), show(Kind, key(Key, Kind))),
    forall(member(Key, [c, 2, g(1), z]), show(N, wide(Key, N))),
    show(X, catch(thrower(X), two(N, _), X = caught(N))),
    show(X, catch(catch(thrower(X), other, true), two(_, _), X = outer)),
    show(X, left_behind(X)),
    show(L, catch(findall(X, thrower(X), L), _, findall(X, digit(X), L))),
    forall(member(X-Goal, [X-(digit(X), !), X-(digit(X) ; X = 4), X-(Cut = !, digit(X), Cut), X-(\+ digit(0), X = 0),
                           X-(digit(X) -> true ; fail), X-(fail, 1), X-_, X-call(digit, X), X-once(digit(X))]),
           show(X, Goal)),
    atom_concat(miss, ing, Missing), show(X, call(Missing, X)),
    show(K-Vs, bagof(V, member(K-V, [b-1, a-2, b-3]), Vs)),
    show(Vs, setof(V, K^member(K-V, [b-3, a-2, b-3]), Vs)),
    show(N, aggregate_all(count, digit(_), N)),
    show(Sum, foldl([X1, S0, S]>>(S is S0 + X1), [1, 2, 3], 0, Sum)),
    show(Rest, phrase(([a], ( [b] ; [] )), [a, b], Rest)).
