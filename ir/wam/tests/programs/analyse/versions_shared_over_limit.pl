% After six versions of a predicate, a call in a new mode gets one that ignores what is bound, and
% later calls share it.
skip(A, B, C) :- get_code(10), !, skip(A, B, C).
skip(_, _, _).

main :-
    read(U),
    skip(a, a, a), skip(a, a, U), skip(a, U, a), skip(U, a, a),
    skip(a, _, U), skip(_, a, U), skip(a, U, U), skip(U, a, U).
