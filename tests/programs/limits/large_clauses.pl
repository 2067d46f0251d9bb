% Deep, long and cyclic terms as clauses and as goals.

:- dynamic stored/1, long/2.

nest(0, _, Term, Term) :- !.
nest(N, Shape, Inner, Term) :- wrap(Shape, Inner, Outer), M is N - 1, nest(M, Shape, Outer, Term).

wrap(left, T, f(T, a)).
wrap(right, T, f(a, T)).
wrap(and_left, G, (G, true)).
wrap(and_right, G, (true, G)).
wrap(or, G, (fail ; G)).
wrap(if, G, (G -> true ; fail)).
wrap(not, G, \+ \+ G).

chain(0, X, X, true) :- !.
chain(N, X, Z, (Y is X + 1, Rest)) :- M is N - 1, chain(M, Y, Z, Rest).

stores(Shape) :-
    nest(400, Shape, _, Term),
    assertz(stored(Term)), stored(Built), stored(Built), retract(stored(Copy)), Built =@= Term, Copy =@= Term,
    assertz(( stored(X) :- X = Term )), stored(FromBody), retractall(stored(_)), FromBody =@= Term.

runs(Shape) :-
    nest(40, Shape, true, Goal),
    call(Goal),
    assertz(( stored(1) :- Goal )), stored(1), retract(( stored(1) :- Body )), Body == Goal.

outcome(Name, Goal) :-
    catch(( Goal -> Result = yes ; Result = no ), error(Formal, _), functor(Formal, Result, _)),
    print(Name-Result), nl.

main :-
    forall(member(Shape, [left, right]), outcome(Shape, stores(Shape))),
    forall(member(Shape, [and_left, and_right, or, if, not]), outcome(Shape, runs(Shape))),
    chain(400, From, To, Body), assertz(( long(From, To) :- Body )), long(0, Sum), print(Sum), nl,
    outcome(cyclic_goal, ( G = (fail, G), call(G) )),
    outcome(cyclic_module, ( Q = m:Q, call(Q) )),
    outcome(cyclic_fact, ( F = f(F), assertz(stored(F)) )),
    outcome(cyclic_argument, ( A = f(A), call(( true, A = f(_) )) )).
