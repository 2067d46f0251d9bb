:- initialization(main).
% The interpreter sees from the second argument that the last clause cannot match. No level of -O does.
probe(G) :- call_cleanup(G, Done = true), ( Done == true -> writeln(det) ; writeln(nondet) ).
walk([], _, done).
walk([_|Xs], Mood, R) :- walk(Xs, Mood, R).
walk(_, tired, stopped).
% The .out is what the interpreter prints; swipl leaves the choice point.
main :- atomic_list_concat(L, ' ', 'a b'), probe(walk(L, fresh, _)).
