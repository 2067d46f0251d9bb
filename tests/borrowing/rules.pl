% Constraint Handling Rules, whose compiler runs while plc compiles.

:- use_module(library(chr)).

:- chr_constraint leq/2, gcd(+int).

reflexivity  @ leq(X, X) <=> true.
antisymmetry @ leq(X, Y), leq(Y, X) <=> X = Y.
idempotence  @ leq(X, Y) \ leq(X, Y) <=> true.
transitivity @ leq(X, Y), leq(Y, Z) ==> leq(X, Z).

gcd(0) <=> true.
gcd(N) \ gcd(M) <=> N =< M | Rest is M mod N, gcd(Rest).

:- initialization(main, main).

main :-
    leq(A, B), leq(B, C), leq(C, A),
    ( A == C -> writeln(equal) ; writeln(different) ),
    ( gcd(7), fail ; gcd(84), gcd(36) ),
    forall(find_chr_constraint(Constraint), writeln(Constraint)).
