% A small constant is matched by switches. One of more than 16 nodes goes to general unification.
main :-
    read(S), ground(S), S = f(a),
    read(L), ground(L), L = [1, 2, 3, 4, 5, 6, 7, 8].
