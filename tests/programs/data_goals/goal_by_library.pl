:- use_module(library(prolog_code)).
main :- T = c(0), extend_goal(setarg, [1,T,4], G), G, T = c(V), writeln(V).
