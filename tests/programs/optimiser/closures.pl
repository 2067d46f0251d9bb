% Closures that are compiled in place behave as they do under call/N.

main :-
    N = 10, maplist([X, Y]>>(Y is X + N), [1, 2], Sums), print(Sums), nl,
    maplist([X1, X1-Free]>>true, [1, 2], Pairs), shown(Pairs-Free),
    maplist({Shared}/[X2, X2-Shared]>>true, [1, 2], Tied), shown(Tied),
    foldl([E, A0, A]>>foldl([F, B0, B]>>(B is B0 + F), E, A0, A), [[1, 2], [3]], 0, Total), print(Total), nl,
    findall(Z, ( member(Z, [1, 2, 3]), call(( Z > 1, ! )) ), Opaque), print(Opaque), nl,
    Cut = !, findall(W, call(( member(W, [1, 2]), Cut )), Late), print(Late), nl,
    catch(twice(( write(never), 1 )), error(Formal, _), ( print(Formal), nl )),
    wrapped(5, write(deep)), nl,
    twice(nl),
    qualified(!),
    inspected([V]>>number(V)).

shown(Term) :- \+ \+ ( numbervars(Term, 0, _), print(Term), nl ).

twice(Goal) :- call(Goal), call(Goal).

wrapped(0, Goal) :- !, call(Goal).
wrapped(N, Goal) :- M is N - 1, wrapped(M, ( write(N), Goal )).

qualified(Goal) :- user:Goal, fail.
qualified(_) :- writeln(second_clause).

inspected(Lambda) :- Lambda = ([1]>>_), ( call(Lambda, 2) -> writeln(copied) ; writeln(bound) ).
