:- initialization(main).
% setarg/3 comes by a built name, and the literal that it meets is a constant of the compiled code.
main :- T = f(0), atom_concat(set, arg, Name), call(Name, 1, T, new), print(T), nl.
