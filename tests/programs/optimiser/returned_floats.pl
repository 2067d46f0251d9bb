% Floats that come back from calls: used in sums, kept as terms, passed on by last calls, and held over a collection.

halve(0, 1.0) :- !.
halve(N, X) :- M is N - 1, halve(M, Y), X is Y / 2.0 + 1.0.

tree(0, 0.5) :- !.
tree(N, X) :- M is N - 1, tree(M, A), numlist(1, 3, _), tree(M, B), X is A * 1.25 + B.

both(0, 1.5, none, -0.0) :- !.
both(N, Sum, seen(Inner), Product) :- M is N - 1, both(M, S, Inner, P), Sum is S + 1.0, Product is P * S.

even(0, Sum, Sum) :- !.
even(N, Sum0, Sum) :- M is N - 1, Sum1 is Sum0 + 0.25, odd(M, Sum1, Sum).
odd(0, _, -1.0) :- !.
odd(N, Sum0, Sum) :- M is N - 1, Sum1 is Sum0 * 2.0, even(M, Sum1, Sum).

either(0, none) :- !.
either(N, X) :- halve(N, X).

shrink(N, X) :- N > 0, halve(N, Y), Y < 1.9, X is -Y.
grow(0, 1.0e300) :- !.
grow(N, X) :- M is N - 1, grow(M, Y), X is Y * 1.0e5.

main :-
    halve(3, A), tree(6, B), print([A, A, B]), nl,
    both(2, Sum, Seen, Product), print(Sum-Seen-Product), nl,
    even(4, 1.0, Even), even(3, 1.0, Odd), print(Even-Odd), nl,
    forall(member(N, [0, 2]), ( either(N, X), print(X), nl )),
    halve(2, Kept), forall(member(N, [0, 1, 9]), ( ( shrink(N, X) -> Y is X + Kept ; Y = Kept ), print(Y), nl )),
    findall(Z, ( halve(1, H), member(K, [1, 2]), tree(K, T), Z is H * T ), Zs), print(Zs), nl,
    catch(( grow(2, G), print(G) ), error(Error, _), print(Error)), nl.
