% Runs one fixed sequence of changes on a sorted list and on each kind of map.
:- include('cases.inc').

change(N, Change) :-
    Key is (N * N * 31 + N * 7) mod 61,
    ( N mod 5 < 3 -> Change = put(Key, N) ; Change = drop(Key) ).

step(Table, put(K, V), maps(List0, Assoc0, Tree0), maps(List, Assoc, Tree)) :-
    sort(1, @<, [K-V|List0], List),
    put_assoc(K, Assoc0, V, Assoc),
    rb_insert(Tree0, K, V, Tree),
    ht_put(Table, K, V).
step(Table, drop(K), maps(List0, Assoc0, Tree0), Maps) :-
    (   selectchk(K-V, List0, List)
    ->  del_assoc(K, Assoc0, V, Assoc),
        rb_delete(Tree0, K, V, Tree),
        ht_del(Table, K, V),
        Maps = maps(List, Assoc, Tree)
    ;   \+ get_assoc(K, Assoc0, _),
        \+ rb_lookup(K, _, Tree0),
        \+ ht_get(Table, K, _),
        Maps = maps(List0, Assoc0, Tree0)
    ).

checked_step(Table, Change, Maps0, Maps) :-
    once(step(Table, Change, Maps0, Maps)),
    Maps = maps(List, Assoc, Tree),
    is_assoc(Assoc), assoc_to_list(Assoc, List),
    is_rbtree(Tree), rb_visit(Tree, List),
    ht_pairs(Table, List).

case(List) :-
    numlist(1, 150, Ns), maplist(change, Ns, Changes),
    empty_assoc(A), rb_new(T), ht_new(H),
    foldl(checked_step(H), Changes, maps([], A, T), maps(List, _, _)).
case(built(Truth)) :-
    holds(forall(( between(0, 17, N), findall(K-K, between(1, N, K), Pairs) ),
                 ( list_to_assoc(Pairs, A), is_assoc(A), list_to_rbtree(Pairs, T), is_rbtree(T) )),
          Truth).
case(A) :- list_to_assoc([d-4,a-1,c-3,b-2], A).
case(K-V) :- list_to_assoc([b-2,a-1], A), gen_assoc(K, A, V).
case([Min,Max,Keys,Values]) :-
    list_to_assoc([b-2,a-1,c-3], A), min_assoc(A, Min, _), max_assoc(A, Max, _),
    del_min_assoc(A, _, _, B), assoc_to_keys(B, Keys),
    del_max_assoc(A, _, _, C), map_assoc(succ, C, D), assoc_to_values(D, Values).
case(E) :- member(G, [list_to_assoc([a-1,a-2], _), get_assoc(a, _, _)]), raises(G, E).
case([Next,Previous,Size,Pairs]) :-
    list_to_rbtree([a-1,b-2,c-3,d-4], T), rb_next(T, b, Next, _), rb_previous(T, c, Previous, _),
    rb_apply(T, b, succ, U), rb_del_max(U, _, _, V), rb_size(V, Size),
    rb_fold([P,Ps,[P|Ps]]>>true, V, [], Pairs).
case(L) :- list_to_heap([1-a,0-x,1-b,1-c,2-z,1-d,0-y], H), heap_to_list(H, L).
case(P-N-L) :-
    list_to_heap([3-c,1-a], H1), singleton_heap(H2, 2, b), merge_heaps(H1, H2, H),
    delete_from_heap(H, P, b, Rest), heap_size(Rest, N), heap_to_list(Rest, L).
case(Size-First) :-
    empty_nb_set(S),
    forall(( between(1, 100, N), K is N mod 40 ), add_nb_set(k(K), S)),
    add_nb_set(v(_), S, true), add_nb_set(v(_), S, false),
    size_nb_set(S, Size), once(gen_nb_set(S, First)).
case(Keys) :- ht_pairs(H, [a-1]), ( ht_put(H, b, 2), fail ; ht_keys(H, Keys) ).
