:- dynamic(configured/1).
:- configured(_).

colour(blue).
quotient(X) :- X is 6 / 2.
