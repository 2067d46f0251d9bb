% Asserting a fact of a dynamic predicate changes no native code, so there are no checks and no
% wake points.
:- dynamic seen/1.

greet :- write(hello).

main :- read(X), assertz(seen(X)), seen(a), greet.
