% Unification at compile time follows six variables that stand for structures. What lies beyond is
% built, and unified at run time.
main :-
    A = s(B), B = s(C), C = s(D), D = s(E), E = s(F), F = s(G), G = s(H), H = s(end),
    A = s(s(s(s(s(s(s(s(X)))))))), write(X).
