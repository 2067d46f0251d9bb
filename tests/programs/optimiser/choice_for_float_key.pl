:- initialization(main).
% The interpreter tells floats apart when it looks for another clause.
% The .out is what the interpreter prints.
probe(G) :- call_cleanup(G, Done = true), ( Done == true -> writeln(det) ; writeln(nondet) ).
p(_).
p(0.1).
main :- probe(p(0.0)).
