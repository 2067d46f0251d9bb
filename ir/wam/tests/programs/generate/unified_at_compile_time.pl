% Terms that are only matched are never built, and what is ground is a constant. The pair is built
% only in the branch that needs it.
main :-
    get_code(C), P = point(C, [1, 2]), P = point(X, [_|T]), Pair = X-T,
    (X > 64 -> write(Pair) ; write(T)).
