:- module(units, [sample/1, peek/1]).
:- op(700, xfx, per).
:- op(200, xfx, user:squared).
:- set_prolog_flag(double_quotes, atom).
:- set_prolog_flag(unknown, fail).
:- term_to_atom(Term, 'a per "b"'), writeq(Term), nl.
sample(metre per "second").
peek(X) :- missing(X).
