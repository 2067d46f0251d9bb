% Exhaustion and overflow are errors, and a loop runs in constant space.

:- forth_predicate('-1 1 rshift', widest(-)).

deep(N) :- M is N + 1, deep(M), print(M).
choices :- choices.
choices.
hoard(List) :- hoard([item|List]).

loop(0) :- !.
loop(N) :- step(N, box(Next)), !, loop(Next).
step(N, box(Next)) :- Next is N - 1.
step(_, _).

outcome(Goal) :- catch(( Goal -> Outcome = yes ; Outcome = no ), error(Outcome, _), true), print(Outcome), nl.

main :-
    current_prolog_flag(max_integer, Max), current_prolog_flag(min_integer, Min),
    maplist(outcome,
            [ deep(0), choices, hoard([]), findall(X, between(1, inf, X), _), functor(_, f, 100000000),
              ( A = f(A), B = f(B), A = B ), ( C = [a|C], write(C) ), ( D = 1 + D, _ is D ),
              _ is Max + 1, _ is Min - 1, _ is -Min, _ is Max * Max, _ is Max * 4, _ is Min // -1, _ is 2 ** 200,
              _ is 1 << 200, widest(_), atom_number('123456789012345678901234567890', _), _ is 7 / 2,
              Max - 1 + 1 =:= Max, loop(200000)
            ]).
