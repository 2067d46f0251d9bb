% Dynamic predicates and global variables.

:- dynamic queue/1, counter/1, square/2, rule/2, mixed/2.

counter(0).
rule(X, small) :- X < 10, !.
rule(X, Size) :- ( X < 100 -> Size = medium ; Size = large ).

show(Template, Goal) :-
    catch(findall(Template, Goal, Answers), error(Answers, _), true),
    \+ \+ ( numbervars(Answers, 0, _), print(Answers), nl ).

count :- retract(counter(N)), Next is N + 1, assertz(counter(Next)).

main :-
    forall(between(1, 3000, _), count), show(N, counter(N)),
    forall(between(1, 3000, N), ( S is N * N, assertz(square(N, S)) )),
    show(S, square(2999, S)), show(N, square(N, 49)),
    retractall(square(_, _)), show(N, square(N, _)),
    assertz(queue(2)), asserta(queue(1)), assertz(queue(3)),
    show(X, ( queue(X), Y is X + 10, assertz(queue(Y)) )), show(X, queue(X)),
    show(X, ( retract(queue(X)), X > 2, ! )), show(X, queue(X)),
    assertz(mixed(a, 1)), assertz(mixed(_, 2)), assertz(mixed(f(V), V)), assertz(mixed(a, 4)),
    show(X, mixed(a, X)), show(X, mixed(f(3), X)), retract(mixed(b, 2)), show(X, mixed(a, X)),
    show(Size, ( member(N, [1, 50, 500]), rule(N, Size) )),
    show(N-Body, clause(rule(N, small), Body)),
    assertz((double(A, B) :- B is 2 * A)), show(X, double(4, X)),
    show(x, assertz(count)), show(x, assertz((atom(_) :- true))), show(x, assertz((bad :- 1))),
    nb_setval(seen, f([1, 2])), show(X, nb_getval(seen, X)),
    flag(total, _, 5), flag(total, Old, Old + 1), show(X, flag(total, X, X)),
    listing(rule/2), listing(mixed).
