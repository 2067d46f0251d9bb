:- initialization(main).
% Equal terms that were made apart stay apart, in a program that changes none.
constant(f(a)).
rebuilt(f(X), f(X)).
tell_apart(X, Y) :- ( same_term(X, Y) -> writeln(one) ; writeln(two) ).
main :-
    constant(A), constant(B), tell_apart(A, B),
    functor(C, f, 1), rebuilt(C, D), tell_apart(C, D),
    E = f(V), F = f(V), E = F, tell_apart(E, F),
    G = f(_), g(H) = g(G), tell_apart(G, H).
