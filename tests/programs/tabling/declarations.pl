% A tabled predicate keeps its own clauses, and can become or stop being tabled while the program runs.

:- table counts/1, weight(_, sum), size/2, twice/1.
:- dynamic reach/2.

counts(1).
counts(N) :- counts(M), N is M + 1, N < 3.

weight(a, 1). weight(a, 1). weight(a, 2). weight(b, 7).

size([], Size) => Size = 0.
size([_|Tail], Size) => size(Tail, Rest), Size is Rest + 1.

twice(X) :- member(X, [a, a]), write(evaluated(X)).

late(1).
late(1).

link(a, b). link(b, a).

show(Name, Template, Goal) :-
    catch(findall(Template, Goal, Found), error(Formal, _), ( functor(Formal, Kind, _), Found = [Kind] )),
    msort(Found, Sorted),
    \+ \+ ( numbervars(Sorted, 0, _), format("~N~w: ~p~n", [Name, Sorted]) ).

main :-
    show(clauses, X-B, clause(counts(X), B)),
    listing(counts/1),
    show(properties, P, ( member(P, [tabled, tabled(_), number_of_clauses(_)]), predicate_property(counts(_), P) )),
    show(sum, K-W, weight(K, W)),
    show(rules, S, size([a, b], S)),
    show(no_rule, S, size(_, S)),
    assertz((reach(X, Y) :- reach(X, Z), link(Z, Y))), assertz((reach(X, Y) :- link(X, Y))),
    table(reach/2),
    show(dynamic, Y, reach(a, Y)),
    show(before, X, late(X)), table(late/1), show(tabled, X, late(X)), untable(late/1), show(untabled, X, late(X)),
    show(first, X, twice(X)), show(again, X, twice(X)),
    show(tables, G, ( member(G, [twice(_), twice(a), counts(_)]), current_table(G, _) )),
    abolish_table_subgoals(twice(b)),
    show(abolished, X, twice(X)),
    show(while_read, N, ( counts(N), abolish_table_subgoals(counts(_)) )),
    show(option, x, table(late/1 as max_answers(3))),
    show(mode, x, table(late(median))).
