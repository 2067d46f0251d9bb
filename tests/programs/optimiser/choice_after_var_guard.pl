:- initialization(main).
% A first clause that tests var/1 and cuts spoils the indexing of the rest.
% The .out is what the interpreter prints.
probe(G) :- call_cleanup(G, Done = true), ( Done == true -> writeln(det) ; writeln(nondet) ).
code(X, 0) :- var(X), !.
code(a, 1).
code(b, 2).
unused(T) :- setarg(1, T, 0).
main :- findall(K, member(K, [b, a]), L), probe(maplist(code, L, _)).
