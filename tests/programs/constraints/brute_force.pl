% Random small problems, from a fixed seed: the solver must find just what trying everything finds.

:- use_module(library(clpfd)).

% Forced collections make each problem fifty times as slow.
main :- ( getenv('PLC_GC_STRESS', _) -> problems(1, 12) ; problems(1, 300) ).

problems(Seed, Count) :-
    nb_setval(seed, Seed),
    findall(Verdict, ( between(1, Count, _), trial(Verdict) ), Verdicts),
    sort(Verdicts, Kinds),
    print(Kinds), nl.

trial(Verdict) :-
    length(Variables, 4),
    maplist(values, Variables, Sets),
    pick([1, 1, 2, 2, 3], Count),
    length(Constraints, Count),
    maplist(constraint(Variables), Constraints),
    findall(Variables, ( maplist(member, Variables, Sets), maplist(holds, Constraints) ), Expected),
    maplist(domain_goal, Variables, Sets, Domains),
    append(Domains, Constraints, Goals),
    maplist(keyed, Goals, Keyed),
    keysort(Keyed, Shuffled),
    pairs_values(Shuffled, Posts),
    maplist(pick, [[leftmost, ff, ffc, min, max], [up, down], [step, enum, bisect]], Options),
    pick([direct, direct, copied, described], Route),
    findall(Solution, solution(Route, Posts, Options, Variables, Solution), Found),
    msort(Found, Sorted),
    (   Sorted \== Expected
    ->  Verdict = wrong(Route, Options, Posts)
    ;   Found == []
    ->  Verdict = unsolvable
    ;   Verdict = solvable
    ).

solution(Route, Posts, Options, Variables, Solution) :-
    maplist(call, Posts),
    transfer(Route, Variables, Solution),
    labeling(Options, Solution).

transfer(direct, Variables, Variables).
transfer(copied, Variables, Copy) :- findall(Variables, true, [Copy]).
transfer(described, Variables, Copy) :- copy_term(Variables, Copy, Goals), maplist(call, Goals).

random_below(Limit, Number) :-
    nb_getval(seed, Old),
    New is (Old * 1103515245 + 12345) mod 2147483648,
    nb_setval(seed, New),
    Number is (New >> 8) mod Limit.

pick(List, Element) :-
    length(List, Length),
    random_below(Length, Index),
    nth0(Index, List, Element).

keyed(Goal, Key-Goal) :- random_below(100, Key).

values(_, Set) :-
    pick([[-3, -2, -1, 0, 1, 2, 3], [0, 1], [1, 2, 3, 4], [0, 1, 2, 3, 4], [-70, -2, 0, 1, 3, 4, 65]], Pool),
    length(Drawn, 7),
    maplist(pick(Pool), Drawn),
    sort(Drawn, Set).

domain_goal(Variable, [First|Others], Variable in Domain) :- foldl(or_value, Others, First, Domain).

or_value(Value, Domain, Domain \/ Value).

% Problems

constraint(Vs, Constraint) :-
    pick([comparison, comparison, linear, formula, formula, global, global, alias], Kind),
    constraint(Kind, Vs, Constraint).

constraint(comparison, Vs, Goal) :- comparison(2, Vs, Goal).
constraint(linear, Vs, Goal) :-
    maplist(pick, [Vs, Vs, [-2, 0, 0, 1], [#=, #\=, #\=, #<, #>=]], [X, Y, C, Name]),
    leaf(Vs, Z),
    pick([Y + C, C - Y, Y + Z, 2 * Y - 3 * Z, abs(Y - Z)], Right),
    Goal =.. [Name, X, Right].
constraint(formula, Vs, Goal) :- connective(1, Vs, Goal).
constraint(alias, Vs, X = Y) :- pick(Vs, X), pick(Vs, Y).
constraint(global, Vs, Goal) :-
    length(Xs, 4),
    maplist(leaf(Vs), Xs),
    Xs = [A, B, C, D],
    Vs = [P, Q, R, S],
    pick([ all_different([A, B, C]), all_distinct([A, B, C]), all_distinct(Vs), element(A, [B, C, 2], D),
           tuples_in([[A, B], [C, D]], [[0, 1], [1, 1], [1, 3], [2, 0], [3, 65], [-2, 4]]),
           global_cardinality([A, B, P], [0-C, 1-D, 3-1]), global_cardinality([P, Q, R], [1-S, 2-A]),
           circuit(Vs), circuit([A, B, C]), lex_chain([[A, B], [C, D]]), chain([A, B, C], #=<),
           scalar_product([2, -3, 5], [A, B, C], #=, D), serialized([A, B, C], [1, 2, 1]),
           cumulative([task(P, 2, _, 1, a), task(Q, A, _, 2, b), task(R, 3, _, B, c)], [limit(3)])
         ], Goal).

leaf(Vs, Leaf) :- pick([-2, 0, 1, 3|Vs], First), ( var(First) -> Leaf = First ; pick([First|Vs], Leaf) ).

comparison(Depth, Vs, Goal) :-
    pick([#=, #=, #\=, #<, #>, #=<, #>=], Name),
    expression(Depth, Vs, Left),
    expression(1, Vs, Right),
    Goal =.. [Name, Left, Right].

expression(Depth, Vs, Expression) :-
    random_below(4, Choice),
    (   ( Depth =:= 0 ; Choice =:= 0 )
    ->  leaf(Vs, Expression)
    ;   Below is Depth - 1,
        expression(Below, Vs, X),
        expression(Below, Vs, Y),
        leaf(Vs, Z),
        pick([X + Y, X - Y, X * Y, X * Y, -X, X // Y, X div Y, X mod Y, X rem Y, X ^ Z, abs(X), min(X, Y),
              max(X, Y), X /\ Y, X \/ Y, X xor Y, X >> abs(Z), X << abs(Z), \ X, msb(X),
              X * 1152921504606846971, X + 9223372036854775807], Expression)
    ).

connective(Depth, Vs, Goal) :-
    formula(Depth, Vs, P),
    formula(Depth, Vs, Q),
    pick([#\ P, P #/\ Q, P #\/ Q, P #\ Q, P #==> Q, P #<== Q, P #<==> Q], Goal).

formula(Depth, Vs, Formula) :-
    random_below(6, Choice),
    (   Choice =:= 0
    ->  pick(Vs, X), pick([X in 1..2, X in inf.. -1 \/ 3, tuples_in([[X]], [[0], [2]])], Formula)
    ;   Choice =:= 1, Depth > 0
    ->  connective(0, Vs, Formula)
    ;   Choice =:= 2
    ->  constraint(linear, Vs, Formula)
    ;   comparison(1, Vs, Formula)
    ).

% What each constraint means, on integers

holds(X = Y) :- X =:= Y.
holds(X #= Y) :- value(X, A), value(Y, B), A =:= B.
holds(X #\= Y) :- value(X, A), value(Y, B), A =\= B.
holds(X #< Y) :- value(X, A), value(Y, B), A < B.
holds(X #=< Y) :- value(X, A), value(Y, B), A =< B.
holds(X #> Y) :- holds(Y #< X).
holds(X #>= Y) :- holds(Y #=< X).
holds(#\ P) :- \+ holds(P).
holds(P #/\ Q) :- holds(P), holds(Q).
holds(P #\/ Q) :- ( holds(P) -> true ; holds(Q) ).
holds(P #\ Q) :- \+ holds(P #<==> Q).
holds(P #==> Q) :- ( holds(P) -> holds(Q) ; true ).
holds(P #<== Q) :- holds(Q #==> P).
holds(P #<==> Q) :- ( holds(P) -> holds(Q) ; \+ holds(Q) ).
holds(X in Domain) :- ( Domain = 1..2 -> between(1, 2, X) ; X < 0 -> true ; X =:= 3 ).
holds(all_different(Xs)) :- sort(Xs, Set), same_length(Xs, Set).
holds(all_distinct(Xs)) :- holds(all_different(Xs)).
holds(element(I, Xs, X)) :- I > 0, nth1(I, Xs, X).
holds(tuples_in(Tuples, Rows)) :- subtract(Tuples, Rows, []).
holds(global_cardinality(Xs, Pairs)) :-
    forall(member(X, Xs), memberchk(X-_, Pairs)),
    forall(member(Key-Count, Pairs), aggregate_all(count, member(Key, Xs), Count)).
holds(circuit(Xs)) :-
    foldl(successor(Xs), Xs, Visited, 1, 1),
    holds(all_different(Visited)).
holds(lex_chain([Xs, Ys])) :- Xs @=< Ys.
holds(chain(Xs, #=<)) :- msort(Xs, Xs).
holds(scalar_product([A, B, C], [X, Y, Z], #=, Sum)) :- A * X + B * Y + C * Z =:= Sum.
holds(serialized([A, B, C], [1, 2, 1])) :- Later is B + 1, holds(all_different([A, B, Later, C])).
holds(cumulative(Tasks, [limit(Limit)])) :-
    forall(member(task(_, Duration, _, Use, _), Tasks), ( Duration > 0, Use >= 0 )),
    forall(member(task(Time, _, _, _, _), Tasks),
           ( aggregate_all(sum(Use), ( member(task(S, D, _, Use, _), Tasks), S =< Time, Time < S + D ), Load),
             Load =< Limit )).

successor(Xs, _, Next, Here, Next) :- Here > 0, nth1(Here, Xs, Next).

value(Expression, Value) :-
    (   integer(Expression)
    ->  Value = Expression
    ;   Expression =.. [Name|Operands],
        maplist(value, Operands, Values),
        Flat =.. [Name|Values],
        \+ undefined(Flat),
        Value is Flat
    ).

undefined(_ // 0).
undefined(_ div 0).
undefined(_ mod 0).
undefined(_ rem 0).
undefined(X ^ Y) :- Y < 0, abs(X) =\= 1.
undefined(msb(X)) :- X =< 0.
