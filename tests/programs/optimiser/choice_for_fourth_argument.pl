:- initialization(main).
% The interpreter looks at later arguments too; the general entry does not.
% The .out is what the interpreter prints.
probe(G) :- call_cleanup(G, Done = true), ( Done == true -> writeln(det) ; writeln(nondet) ).
p(0, 0, 0, _).
p(0, 0, 0, a).
main :- atom_concat(p, '', Name), G =.. [Name, 0, 0, 0, 0], probe(G).
