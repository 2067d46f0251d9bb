:- initialization(main).
% Copying a lambda shares its ground terms, so count(0) is one term for all its calls.
bump(T) :- arg(1, T, Old), writeln(Old), New is Old + 1, nb_setarg(1, T, New).
main :- maplist([_]>>bump(count(0)), [a, b]),
    maplist([_]>>(T = count(0), bump(T)), [a, b]).
