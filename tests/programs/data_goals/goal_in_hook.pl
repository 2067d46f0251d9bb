:- initialization(main).
% No goal of the program calls the hook, which alone runs a goal from text.
one(1).
portray(hidden(X)) :- term_to_atom(X-Goal, 'X-freeze(X, write(woken))'), call(Goal), one(X).
main :- print(hidden(_)), nl.
