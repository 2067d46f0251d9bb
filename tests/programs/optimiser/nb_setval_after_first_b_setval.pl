:- initialization(main).
% Undoing the b_setval/2 that made the variable must not remove what nb_setval/2 put there.
main :- ( b_setval(v, 1), nb_setval(v, 2), fail ; true ), nb_getval(v, X), writeln(X).
