% A call sees the clauses as they were when it began.
:- dynamic p/1, q/2, r/1, insect/1.

main :-
    forall(member(X, [1, 2, 3]), assertz(p(X))),
    forall(p(X), (Y is X + 10, assertz(p(Y)), Z is -X, asserta(p(Z)))),
    show(X, p(X)),
    show(X, (p(X), retractall(p(_)))),
    show(X, p(X)),

    assertz(insect(ant)), assertz(insect(bee)),
    ( retract(insect(I)), write(I), retract(insect(bee)), fail ; nl ),

    % The table is indexed, widened and emptied under a call that is still open.
    forall(between(1, 20, N), (K is N mod 2, assertz(q(K, N)))),
    asserta(q(_, front)), assertz(q(_, back)),
    show(N, (q(1, N), churn)),
    show(N, q(1, N)),
    show(N, (clause(q(_, N), true), retractall(q(_, _)), churn)),

    % A rule goes on after it has erased itself and been collected around.
    assertz((r(Out) :- retractall(r(_)), churn, member(Out, [first, second]), churn, atom(Out))),
    show(X, r(X)),
    show(X, r(X)).

churn :-
    retractall(q(1, _)),
    forall(between(1, 300, N), assertz((q(N, f(N)) :- true, true))),
    forall(between(1, 300, N), ignore(retract((q(N, f(N)) :- _)))),
    assertz(q(1, late)).

show(Template, Goal) :-
    findall(Template, Goal, Answers),
    print(Answers), nl.
