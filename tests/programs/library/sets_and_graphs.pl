:- include('cases.inc').

graph(G) :- vertices_edges_to_ugraph([z], [a-c,b-c,b-d,c-e,f-a], G).

case(Op-S) :-
    member(Op, [ord_union, ord_intersection, ord_subtract, ord_symdiff]),
    call(Op, [a,c,d,f], [b,c,f,g], S).
case(U-I) :- ord_union([[b],[a,b],[c]], U), ord_intersection([[a,b,c],[b,c],[a,b]], I).
case(U-New) :- ord_union([a,c], [b,c], U, New).
case(A-D-R) :- ord_add_element([a,c], b, A), ord_del_element([a,c], c, D), ord_selectchk(a, [a,c], R).
case(Ts) :-
    maplist(holds, [ ord_subset([a,c], [a,b,c]), ord_subset([d], [a]), ord_memberchk(b, [a,b]),
                     ord_memberchk(_, [a]), ord_disjoint([a,c], [b,d]), ord_intersect([a,c], [c]),
                     is_ordset([b,a]) ], Ts).
case(Op-R) :-
    graph(G),
    member(Op, [=, vertices, edges, transpose_ugraph, transitive_closure, complement, top_sort]),
    call(Op, G, R).
case(N-R) :- graph(G), neighbours(b, G, N), reachable(f, G, R).
case(H) :- graph(G), ( del_vertices(G, [c], H) ; del_edges(G, [b-c,x-y], H) ; add_edges(G, [e-y], H) ; compose(G, G, H) ).
case(T) :- holds(top_sort([a-[b],b-[a]], _), T).
