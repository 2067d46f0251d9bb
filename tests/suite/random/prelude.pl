% What every random program starts with. It adds clauses of queries/1 and query/1.

:- style_check(-singleton).
:- dynamic note/1.

main :-
    queries(Numbers),
    each_query(Numbers).

each_query([]).
each_query([Number|Numbers]) :-
    retractall(note(_)),
    write('query '), write(Number), nl,
    \+ catch(query(Number), Ball, report(Ball)),
    each_query(Numbers).

report(error(Formal, Context)) :- !, write('error '), show(Formal-Context), fail.
report(Ball) :- write('thrown '), show(Ball), fail.

% Variables are numbered, since their names differ from run to run.
show(Term) :- copy_term_nat(Term, Copy), numbervars(Copy, 0, _), writeq(Copy), nl.
