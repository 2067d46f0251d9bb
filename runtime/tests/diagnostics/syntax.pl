parent(tom, bob)
parent(bob, ann)
parent(ann, joe).

grandparent(X, Z) :-
    parent(X, Y,
    parent(Y, Z).

greet :- write('hello), nl.
greet :- write('bye'), nl.
quoted :- write(“hello”).
spaced :- write (hello).
point(P) :- P = point{x: 1, x: 2}.
pair([A, B)) :- A = B.
path('C:\data').
early :- write(a).
    nl, write(b).
last(1)
