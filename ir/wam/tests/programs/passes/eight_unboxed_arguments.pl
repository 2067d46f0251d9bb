% Eight floats are passed unboxed, which is as many as fit in registers. The ninth is passed as a term.
spin(A, B, C, D, E, F, G, H, I) :-
    (A + B + C + D + E + F + G + H + I < 1.0 -> true ; J is A * 0.5, spin(B, C, D, E, F, G, H, I, J)).

main :- spin(1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0).
