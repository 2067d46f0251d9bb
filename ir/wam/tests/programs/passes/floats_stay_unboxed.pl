% The float travels unboxed from one sum to the next and round the loop. It is boxed only to be returned.
halve(X, Y) :- (X < 1.0 -> Y = X ; H is X * 0.5, Z is H - 0.25, halve(Z, Y)).

main :- halve(100.0, Y), write(Y).
