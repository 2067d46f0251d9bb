:- module(shapes, [area/2, op(400, xfx, by)]).
:- multifile sides/2.
sides(triangle, 3).
area(Width by Height, Area) :- Area is Width * Height.
