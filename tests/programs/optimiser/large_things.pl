% Clauses and predicates that are far larger than a person would write.

term_expansion(chain(Count), (chain(X, Y) :- Body)) :- branches(1, Count, X, Y, Body).
term_expansion(rules(Count), Rules) :- findall((rule(N, X) :- X < N), between(1, Count, N), Rules).
term_expansion(rewrites(Count), Rules) :- findall((rewrite(f(g(N), X), Y) :- Y is X + N), between(1, Count, N), Rules).
term_expansion(steps(Count), (steps(From, Picked, To) :- Body)) :- steps(Count, From, Picked, To, Body).
term_expansion(wide(Arity), Fact) :- numlist(1, Arity, Numbers), Fact =.. [wide|Numbers].

branches(N, Count, _, Y, Y = none) :- N > Count, !.
branches(N, Count, X, Y, ( X = k(N, Z) -> Y is Z * N ; Others )) :- M is N + 1, branches(M, Count, X, Y, Others).

% A choice and a cut stand in the middle, and the choice's first answers fail at the end.
steps(0, To, Picked, To, Picked > 1) :- !.
steps(150, From, Picked, To, (member(Picked, [1, 2, 3]), Rest)) :- !, steps(149, From, Picked, To, Rest).
steps(200, From, Picked, To, (!, Rest)) :- !, steps(199, From, Picked, To, Rest).
steps(N, From, Picked, To, (Next is From + N, Rest)) :- M is N - 1, steps(M, Next, Picked, To, Rest).

chain(130).
rules(610).
rewrites(610).
steps(300).
steps(_, cut, away).
wide(400).

main :-
    forall(member(X, [k(1, 2), k(130, 2), k(131, 2)]), ( chain(X, Y), print(Y), nl )),
    aggregate_all(count, ( member(N, [7, 610, 611]), rule(N, 8) ), Rules), print(Rules), nl,
    findall(Y, ( member(N, [7, 610, 611]), rewrite(f(g(N), 1), Y) ), Rewritten), print(Rewritten), nl,
    findall(Picked-To, steps(0, Picked, To), Answers), print(Answers), nl,
    functor(Wide, wide, 400), call(Wide), arg(400, Wide, Last), print(Last), nl.
