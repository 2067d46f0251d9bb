:- initialization(main).
% The interpreter leaves no choice point after the last split. Compiled code does, once setarg/3 is named.
probe(G) :- call_cleanup(G, Done = true), ( Done == true -> writeln(det) ; writeln(nondet) ).
unused(T) :- setarg(1, T, 0).
split :- append(_, _, [0]).
% The .out is what the interpreter prints; swipl leaves the choice point.
main :- forall(probe(split), true).
