% The list is known to be a ground list after the call that builds it, so the type tests and
% copy_term/2 leave no code.
down(0, []) :- !.
down(N, [N|T]) :- M is N - 1, down(M, T).

main :- down(3, L), nonvar(L), \+ number(L), copy_term(L, Copy), write(Copy).
