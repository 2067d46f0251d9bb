quadruple(X, Z) :- twice(X, Y), twice(Y, Z).
parts(Parts) :- findall(Part, part(Part), Parts).
