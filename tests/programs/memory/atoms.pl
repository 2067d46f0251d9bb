% Atoms that nothing refers to are reclaimed, and all others keep their names.

:- dynamic stored/1.
:- table tabled/1.

tabled(Atom) :- atom_concat(in_, table, Atom).

churn(Count) :- forall(between(1, Count, N), atom_concat(garbage_, N, _)), garbage_collect_atoms.

main :-
    atom_concat(in_, frame, Local),
    \+ \+ ( atom_concat(in_, clause, A), assertz(stored(A)) ),
    \+ \+ ( atom_concat(in_, global, B), nb_setval(B, B) ),
    \+ \+ ( atom_concat(in_, flag, C), flag(key, _, C) ),
    \+ \+ ( atom_concat(in_, operator, D), op(201, xfx, D) ),
    \+ \+ tabled(_),
    atom_concat(in_, functor, Name), Structure =.. [Name, 1],
    findall(E, ( member(Place, [bag, other_bag]), churn(50), atom_concat(in_, Place, E) ), Bag),
    statistics(atoms, Before), churn(500), churn(500), statistics(atoms, After),
    ( After < Before + 50 -> writeln(reclaimed) ; writeln(Before/After) ),
    stored(Clause), atom_concat(in_, global, Key), nb_getval(Key, Global), flag(key, Flag, Flag),
    current_op(201, xfx, Operator), tabled(Answer),
    forall(member(Term, [Local, Clause, Global, Flag, Operator, Answer, Structure|Bag]), writeln(Term)).
