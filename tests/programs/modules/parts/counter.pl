:- module(counter, [next/1, each/2]).
:- meta_predicate each(+, 1).
:- dynamic count/1.
:- initialization(assertz(count(0))).

next(N) :- retract(count(M)), N is M+1, assertz(count(N)).

each([], _).
each([X|Xs], Goal) :- call(Goal, X), each(Xs, Goal).

show(_) :- writeln(wrong).
