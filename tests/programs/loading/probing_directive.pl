% A directive that tries a predicate which nothing defines is there for a condition.
:- dynamic fallback/1, chosen/1.
:- catch(no_such_predicate, error(existence_error(_, _), _), assertz(fallback(own))).
:- fallback(Which), assertz(chosen(Which)).
:- if(chosen(own)).
:- writeln(own).
:- endif.
