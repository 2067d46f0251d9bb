opt(float_rounding, to_positive).
main :- forall(opt(F, V), set_prolog_flag(F, V)), f(1.0, 3.0, X),
    ( X > 0.3333333333333333 -> writeln(up) ; writeln(near) ).
f(A, B, C) :- C is A/B.
