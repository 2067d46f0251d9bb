:- module(shapes, [area/2, owner/1, label/1, op(400, xfx, by)]).
:- reexport(units, except([inch/1])).
:- op(200, xf, squared).
:- set_prolog_flag(double_quotes, codes).
:- multifile sides/2.

area(W by H, Area) :- Area is W*H.
area(Side squared, Area) :- area(Side by Side, Area).

sides(square, 4).
helper(shapes).
owner(Owner) :- findall(X, helper(X), [Owner]).
label("ab").
