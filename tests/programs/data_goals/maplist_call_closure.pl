main :- maplist(call, [dif(a)], [Y]), ( Y = a -> writeln(y) ; writeln(n) ).
