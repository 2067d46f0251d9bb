:- module(units, [metre/1, inch/1]).
:- use_module(shapes, []).

metre(100).
inch(2.54).
