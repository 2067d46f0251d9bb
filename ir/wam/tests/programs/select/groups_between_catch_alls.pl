% One switch would copy every clause with no key into every case. Instead each run of clauses with
% keys gets a switch of its own.
kind(1) :- !.
kind(2) :- !.
kind(3) :- !.
kind(4) :- !.
kind(C) :- C > 90, !.
kind(C) :- C > 80, !.
kind(C) :- C > 70, !.
kind(C) :- C > 60, !.
kind(C) :- C > 50, !.
kind(5) :- !.
kind(6) :- !.
kind(7) :- !.
kind(8) :- !.

main :- get_code(C), kind(C).
