:- include('cases.inc').

case(A-B) :- append(A, B, [1,2]).
case(L) :- append([[a],[],[b,c]], L).
case(P) :- prefix(P, [a,b]).
case(X-Y) :- nextto(X, Y, [1,2,3]).
case(L) :- memberchk(b, L).
case(X) :- memberchk(f(X), [g(1),f(2),f(3)]).
case(V-L) :- L = [a-1,1.0-2,_,b-4], memberchk(b-V, L).
case(L) :- L = [f(a),_,a], memberchk(a, L).
case(I-X) :- nth1(I, [a,b], X).
case(X-Y) :- nth0(1, [a,b,c], X), last([a,b,c], Y).
case(L) :- nth0(2, L, x).
case(L) :- nth1(2, L, x, [a,b]).
case(I-X-R) :- nth0(I, [a,b], X, R).
case(L-M) :- reverse([1,2,3], L), reverse(M, [a,b]).
case(X-R) :- select(X, [1,2,3], R).
case(L) :- select(x, L, [1,2]).
case(L) :- select(b, [a,b,c,b], x, L).
case(L-M) :- selectchk(b, [a,b,c,b], L), selectchk(b, [a,b,b], x, M).
case(L) :- delete([a,f(_),b,f(1)], f(1), L).
case(P) :- permutation([1,2,3], P).
case(P) :- permutation(P, [a,b]).
case(L) :- flatten([a,[b,[],[_,[c]]],"s"], L).
case(L) :- clumped([a,a,b,a,c,c], L).
case(L-S-Min-Max) :- numlist(3, 7, L), sum_list(L, S), min_list(L, Min), max_list([2.5|L], Max).
case(Min-Max) :- min_member(Min, [b,1,f(x)]), max_member(Max, [b,1,f(x)]).
case(M) :- max_member([_-A,_-B]>>(A =< B), M, [a-1,b-3,c-3]).
case(S) :- list_to_set([b,a,X,b,1,1.0,X,_], S).
case(I-U-S) :- intersection([a,b,c], [c,a], I), union([a,b], [c,a], U), subtract([a,b,c,b], [b], S).
case(Ts) :-
    maplist(holds, [ is_set([a,b]), is_set([a,a]), is_set([a|_]), subset([b], [a,b]),
                     subset([c], [a]), nth1(0, [a], _), numlist(2, 1, _), max_list([], _),
                     proper_length([a|_], _), same_length([a], [b]) ], Ts).
case(Cs) :-
    maplist(leaves_choice, [ member(b, [a,b]), member(a, [a,b]), last([a,b], _), nth1(_, [a], a),
                             select(b, [a,b], _), reverse(_, [a]) ], Cs).
case(E) :-
    member(G, [nth0(a, [x], _), nth1(0, [x], _, _), numlist(1, _, _), sum_list([a], _),
               memberchk(a, [b|c]), append(_, _), list_to_set(foo, _)]),
    raises(G, E).
case(K-V) :- pairs_keys_values([a-1,b-2], K, V).
case(P) :- pairs_keys_values(P, _, [1,2]).
case(G) :- group_pairs_by_key([a-1,a-2,b-3,a-4], G).
case(T) :- transpose_pairs([a-2,b-1,c-2], T).
case(P) :- map_list_to_pairs(length, [[a],[]], P).
