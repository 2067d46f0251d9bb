% Rows that tie in their first arguments, sorted by the built-ins and by comparing pairs.

cell(N, Cell) :- I is N mod 7, nth0(I, [a, 1, 1.0, "s", g(b), g(a), 36893488147419103232], Cell).

row(flat, N, r(same, A, B, C)) :- A is N mod 2, M is N * 5, cell(M, B), C is N * 37 mod 11.
row(nested, N, k(p(A, q(B)), C)-D) :- A is N mod 2, cell(N, B), C is N * 13 mod 3, D is N mod 5.
row(list, N, [x, x, x, x, x, x, x, x, x, x, x, x, x, x, A, B]) :- A is N * 7 mod 3, cell(N, B).
row(mixed, N, Row) :- A is N * 11 mod 4, ( N mod 3 =:= 0 -> Row = t(1, A) ; Row = t(1, u(A)) ).

ordered([]).
ordered([_]).
ordered([A-I, B-J|Rest]) :- ( A == B -> I < J ; A @< B ), ordered([B-J|Rest]).

main :-
    forall(member(Shape, [flat, nested, list, mixed]),
           ( findall(Row-N, ( between(1, 120, N), row(Shape, N, Row) ), Pairs),
             keysort(Pairs, Sorted), pairs_keys(Pairs, Rows), sort(Rows, Set), predsort(compare, Rows, Slowly),
             length(Sorted, Length), length(Set, Distinct),
             ( ordered(Sorted), Set == Slowly -> Verdict = ordered ; Verdict = wrong ),
             print(Shape-Length-Distinct-Verdict), nl )).
