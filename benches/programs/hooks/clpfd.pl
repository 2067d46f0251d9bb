% What the constraint programs ask of a solver. This file serves plc and SWI-Prolog.

:- use_module(library(clpfd)).

between_all(Variables, Low, High) :- Variables ins Low..High.

ends_before(End, Start, Truth) :- End #=< Start #<==> Truth.
