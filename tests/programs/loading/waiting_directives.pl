% A directive that uses the outside waits for the start, and keeps its order with the others.
:- dynamic input/1, wanted/1, log/1.
:- initialization(main).
term_expansion(say(X), []) :- writeln(X).
term_expansion(wish_list, wish_list(Xs)) :- findall(X, wanted(X), Xs).
:- writeln(one).
:- writeln(two), assertz(log(before)), read(Term), assertz(input(Term)).
say(three).
:- input(Term), writeln(Term).
:- assertz(log(after)).
log(clause).
:- assertz(wanted(apple)).
:- nb_setval(sum, 0), X = f(X), nb_setval(cycle, X).
:- open_string("five.", In), nb_setval(stream, In).
wish_list.
:- nb_getval(stream, In), read(In, Five), writeln(Five).
main :- findall(L, log(L), Log), wish_list(Wishes), nb_getval(cycle, f(f(_))), print(Log-Wishes), nl.
