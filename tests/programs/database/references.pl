% Clause references, the recorded database, and what a program can learn about itself.
:- dynamic colour/1, shade/2, empty/0.
:- meta_predicate twice(0).

shade(Colour, dark(Colour)) :- colour(Colour), \+ Colour = white.
twice(Goal) :- Goal, Goal.

main :-
    assertz(colour(red), Red), asserta(colour(white), White), assertz(colour("green")),
    show(H-B, clause(H, B, Red)),
    show(T, instance(White, T)),
    show(N, nth_clause(_, N, Red)),
    show(H, (nth_clause(colour(_), 3, Ref), clause(H, _, Ref))),
    show(x, (clause(colour(white), true, Ref), Ref == White)),
    erase(White),
    assertz(colour(blue)),
    show(x, erase(White)),
    show(H, clause(H, _, White)),
    show(C, colour(C)),
    assertz(other:(a :- b)), assertz((other:a :- c)),
    show(B, clause(other:a, B)),

    recordz(k, one), recorda(k, zero, Zero), recordz(f(1), two), recordz(7, three),
    show(V, recorded(k, V)),
    show(V, recorded(f(2), V)),
    show(K, recorded(K, three)),
    show(V, instance(Zero, V)),
    forall(recorded(k, _, Ref), erase(Ref)),
    show(V, recorded(k, V)),

    show(A, current_predicate(shade/A)),
    show(M, current_predicate(M:a/0)),
    show(Name, current_predicate(Name, twice(_))),
    show(N, predicate_property(colour(_), number_of_clauses(N))),
    show(N, predicate_property(empty, number_of_clauses(N))),
    show(S, predicate_property(twice(_), meta_predicate(S))),
    show(L, predicate_property(twice(_), line_count(L))),
    show(F/A, ( member(G, [true, (_, _), _ is _, findall(_, _, _), append(_, _, _), main, empty, none]),
                predicate_property(G, built_in), functor(G, F, A) )),
    show(M, (append([], [], _), predicate_property(append(_, _, _), imported_from(M)))),
    show(B, clause(show(_, _), (_, B, _))),
    listing(colour), listing(empty/0).

show(Template, Goal) :-
    findall(Template, Goal, Answers),
    \+ \+ (numbervars(Answers, 0, _), print(Answers)), nl.
