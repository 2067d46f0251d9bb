:- use_module(library(clpfd)).
c(maplist(#<(3), L), L).
main :- c(G, [X]), G, ( X = 1 -> writeln(y) ; writeln(n) ).
