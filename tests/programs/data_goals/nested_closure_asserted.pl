:- dynamic ok/2.
main :- assertz((ok(X, L) :- maplist(dif(X), L))), ok(Y, [a]), ( Y = a -> writeln(y) ; writeln(n) ).
