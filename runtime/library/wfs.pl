:- module(wfs, [call_delays/2, call_residual_program/2, delays_residual_program/2, answer_residual/2]).

% Why an answer is undefined.

:- meta_predicate call_delays(0, :), call_residual_program(0, :), delays_residual_program(:, :), answer_residual(:, :).

%! call_delays(:Goal, -Condition): Proves Goal. Condition is true, or the conjunction of the undefined goals that the solution rests on.
call_delays(Goal, Qualified) :-
    strip_module(Qualified, Module, Condition),
    call_for_literals(Goal, Literals),
    maplist(literal_goal(Module), Literals, Goals),
    conjunction(Goals, Condition).

%! call_residual_program(:Goal, -Clauses): Proves Goal. Clauses are those that leave the solution undefined, and [] if it is true.
call_residual_program(Goal, Qualified) :-
    strip_module(Qualified, Module, Clauses),
    call_for_literals(Goal, Literals),
    program(Literals, Module, Clauses).

%! delays_residual_program(:Condition, -Clauses): Clauses are those that leave a Condition of call_delays/2 undefined.
delays_residual_program(Condition, Qualified) :-
    strip_module(Qualified, Module, Clauses),
    must_be(acyclic, Condition),
    findall(Literal, condition_literal(Condition, user, Literal), Literals),
    program(Literals, Module, Clauses).

%! answer_residual(:Goal, -Condition): Goal is an answer in a table, and Condition is true or the disjunction of what it rests on.
answer_residual(Goal, Qualified) :-
    strip_module(Qualified, Module, Condition),
    tabled_answer(Goal, Answer, Literal),
    strip_module(Goal, _, Answer),
    '$table_rules'(Literal, Rules),
    ( Rules = [_-Ways] -> body(Ways, Module, Condition) ; Condition = true ).

call_for_literals(Goal, Literals) :-
    '$table_delays'(Earlier),
    '$table_set_delays'([]),
    call(Goal),
    '$table_delays'(Literals),
    append(Literals, Earlier, All),
    '$table_set_delays'(All).

% Answer is in one of the tables whose calls unify with Goal.
tabled_answer(Goal, Answer, Handle-Number) :-
    strip_module(Goal, _, Plain),
    must_be(callable, Plain),
    '$tables_like'(Goal, Tables),
    member(Table, Tables),
    '$table_status'(Table, _:Answer, Template, _, Handle),
    '$table_size'(Table, Count),
    Last is Count - 1,
    between(0, Last, Number),
    '$table_delays'(Delays),
    '$table_answer'(Handle, Number, Template),
    '$table_set_delays'(Delays).

condition_literal(Condition, Outer, Literal) :-
    strip_module(Outer:Condition, Module, Plain),
    must_be(callable, Plain),
    (   ( Plain = (Left, Right) ; Plain = (Left ; Right) )
    ->  ( condition_literal(Left, Module, Literal) ; condition_literal(Right, Module, Literal) )
    ;   Plain = tnot(Negated)
    ->  '$table_of_variant'(Module:Negated, Table),
        '$table_status'(Table, _, _, _, Literal)
    ;   once(( tabled_answer(Module:Plain, Answer, Literal), Answer =@= Plain ))
    ).

% A literal that names no table is undefined/0, or its table has been abolished.
literal_goal(Module, Literal, Goal) :-
    ( '$table_literal'(Literal, Found) -> true ; Found = system:undefined ),
    (   Found = tnot(Negated)
    ->  Goal = tnot(Shown),
        relative(Negated, Module, Shown)
    ;   relative(Found, Module, Goal)
    ).

relative(Owner:Goal, Module, Shown) :-
    ( Owner == Module -> Shown = Goal ; Shown = Owner:Goal ).

% In a clause, what belongs to the language has no module.
clause_goal(Module, Literal, Goal) :-
    literal_goal(Module, Literal, Found),
    ( Found = system:Goal -> true ; Found = tnot(system:Negated) -> Goal = tnot(Negated) ; Goal = Found ).

conjunction(Goals, Conjunction) :-
    ( Goals == [] -> Conjunction = true ; comma_list(Conjunction, Goals) ).

body(Ways, Module, Body) :-
    list_to_set(Ways, Distinct),
    maplist(way(Module), Distinct, Conjunctions),
    semicolon_list(Body, Conjunctions).

way(Module, Literals, Conjunction) :-
    maplist(clause_goal(Module), Literals, Goals),
    conjunction(Goals, Conjunction).

program(Literals, Module, Clauses) :-
    empty_assoc(Seen),
    clauses(Literals, Module, Seen, Clauses).

% A negation stands for all the answers of its table.
clauses([], _, _, []).
clauses([Literal|Literals], Module, Seen, Clauses) :-
    (   get_assoc(Literal, Seen, _)
    ->  clauses(Literals, Module, Seen, Clauses)
    ;   put_assoc(Literal, Seen, seen, NowSeen),
        '$table_rules'(Literal, Rules),
        (   Rules = [Literal-Ways]
        ->  clause_goal(Module, Literal, Head),
            body(Ways, Module, Body),
            Clauses = [(Head :- Body)|More],
            append(Ways, Next)
        ;   pairs_keys(Rules, Next),
            Clauses = More
        ),
        append(Next, Literals, Pending),
        clauses(Pending, Module, NowSeen, More)
    ).

% For the top level: what the goals so far rest on.
current_residue(Goals, Clauses) :-
    '$table_delays'(Newest),
    reverse(Newest, Literals),
    list_to_set(Literals, Distinct),
    maplist(clause_goal(user), Distinct, Goals),
    program(Distinct, user, Clauses).
