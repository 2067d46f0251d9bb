% The flag occurs_check, in bodies, heads and built-ins.
:- dynamic stored/2.
stored(X, f(X)).

same(X, X).
wraps(X, s(X)).
crossed(f(Y), g(X), X, Y).

case(body) :- X = f(X).
case(variables) :- same(X, f(X)).
case(head) :- wraps(X, X).
case(two_structures) :- crossed(X, Y, X, Y).
case(finite) :- wraps(X, Y), same(Y, s(a)), X == a.
case(differ) :- X \= f(X).
case(unifiable) :- unifiable(X, f(X), _).
case(decided) :- ?=(X, f(X)).
case(clause) :- clause(stored(X, X), true).
case(argument) :- arg(1, f(g(X)), X).
case(frozen) :- freeze(X, true), wraps(X, X).
case(woken) :- freeze(X, Y = 1), wraps(a, X), Y == 1.
case(checked) :- unify_with_occurs_check(X, f(X)).

main :-
    forall(member(Value, [true, error, false]), ( set_prolog_flag(occurs_check, Value), try_all(Value) )).

try_all(Value) :-
    forall(clause(case(Name), _),
           (   catch(( case(Name) -> Outcome = yes ; Outcome = no ), error(Outcome, _), true),
               copy_term(Outcome, Plain, _),
               numbervars(Plain, 0, _),
               print(Value-Name-Plain), nl
           )).
