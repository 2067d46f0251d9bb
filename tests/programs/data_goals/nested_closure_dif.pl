main :- G = maplist(dif(Y), [a]), call(G), ( Y = a -> writeln(y) ; writeln(n) ).
