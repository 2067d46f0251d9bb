% Only direct-style code takes floats unboxed, so this loop takes a term. A float that is wanted as
% a term twice is made as one from the start.
halves(X, X).
halves(X, Y) :- H is X * 0.5, halves(H, Y).

main :- halves(1.0, Y), F is Y * 3.0, write(F), writeq(F).
