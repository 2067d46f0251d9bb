% Random changes and look-ups on any argument, checked against a plain list of the clauses.
:- dynamic t/4.

main :-
    run(200, 12345, [], Model),
    length(Model, Left),
    format("~d clauses left~n", [Left]),
    determinism.

run(0, _, Model, Model) :- !.
run(Steps, Seed0, Model0, Model) :-
    pick(10, Action, Seed0, Seed1),
    head(Action, Head, Seed1, Seed),
    step(Action, Head, Steps, Model0, Model1),
    Next is Steps - 1,
    run(Next, Seed, Model1, Model).

step(Action, Head, Id, Model0, Model) :-
    (   Action < 3
    ->  arg(4, Head, Id), assertz(Head), append(Model0, [Head], Model)
    ;   Action < 4
    ->  arg(4, Head, Id), asserta(Head), Model = [Head|Model0]
    ;   findall(N, (member(Head, Model0), arg(4, Head, N)), Expected),
        findall(N, (Head, arg(4, Head, N)), Found),
        ( Found == Expected -> true ; print(mismatch(Head, Found, Expected)), nl ),
        (   Action < 6, Expected = [First|_]
        ->  \+ \+ retract(Head),
            exclude(has_id(First), Model0, Model)
        ;   Model = Model0
        )
    ).

has_id(Id, Head) :- arg(4, Head, Id).

% Stored heads have few variables and goals have many.
head(Action, t(A, B, C, _)) -->
    { Action < 4 -> Odds = 12 ; Odds = 2 },
    value(Odds, 9, A),
    ( unbound(Odds) -> [] ; value(Odds, 20, X), value(Odds, 3, Y), { B = f(g(Y), X) } ),
    ( unbound(Odds) -> [] ; value(Odds, 3, P), value(Odds, 3, Q), value(Odds, 4, R), { C = [P, Q, R] } ).

unbound(Odds) --> pick(Odds, N), { N =:= 0 }.

value(Odds, Range, Value) -->
    pick(Odds, Open),
    pick(Range, N),
    { Open =:= 0 -> true ; nth0(N, [a, 1.5, "text", 100000000000000000000, [], h(1)], Value) -> true ; Value = N }.

pick(Range, N, Seed0, Seed) :-
    Seed is (Seed0 * 1103515245 + 12345) mod 2147483648,
    N is (Seed >> 8) mod Range.

% A look-up with one answer leaves no choice point, whichever argument selects it.
determinism :-
    retractall(t(_, _, _, _)),
    forall(between(1, 60, N), (X is N // 10, Y is N mod 10, assertz(t(X, Y, k(N, v), [s, N])))),
    forall(member(Goal, [t(3, 4, _, _), t(_, _, k(34, _), _), t(_, _, _, [s, 34]), retract(t(3, 4, _, _))]),
           ( call_cleanup(Goal, Done = det), print(Done), nl )).
