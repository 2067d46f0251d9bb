:- module(solution_sequences,
          [ limit/2, offset/2, call_nth/2, distinct/1, distinct/2, reduced/1, reduced/3,
            order_by/2, group_by/4
          ]).

:- meta_predicate
    limit(+, 0), offset(+, 0), call_nth(0, ?), distinct(0), distinct(?, 0), reduced(0),
    reduced(?, 0, +), order_by(+, 0), group_by(?, ?, 0, -).

numbered(Goal, Nth) :-
    functor(Cell, count, 1),
    '$nb_setarg'(1, Cell, 0),
    call(Goal),
    arg(1, Cell, Before),
    Count is Before + 1,
    '$nb_setarg'(1, Cell, Count),
    Nth = Count.

%! limit(+Count, :Goal): The first Count solutions of Goal.
limit(Count, Goal) :-
    (   Count == infinite
    ->  call(Goal)
    ;   Count > 0,
        numbered(Goal, Nth),
        (   Nth >= Count
        ->  !
        ;   true
        )
    ).

%! offset(+Count, :Goal): The solutions of Goal after the first Count.
offset(Count, Goal) :-
    (   Count >= 0
    ->  numbered(Goal, Nth),
        Nth > Count
    ;   domain_error(not_less_than_zero, Count)
    ).

%! call_nth(:Goal, ?Nth): Goal succeeds for the Nth time, counting from 1.
call_nth(Goal, Nth) :-
    (   var(Nth)
    ->  numbered(Goal, Nth)
    ;   must_be(integer, Nth),
        Nth > 0
    ->  numbered(Goal, Nth),
        !
    ;   domain_error(not_less_than_one, Nth)
    ).

%! distinct(:Goal): The solutions of Goal, leaving out variants of earlier ones.
distinct(Goal) :-
    distinct(Goal, Goal).

%! distinct(?Witness, :Goal): The solutions of Goal that give Witness a new value.
distinct(Witness, Goal) :-
    term_variables(Witness, Variables),
    empty_nb_set(Seen),
    call(Goal),
    add_nb_set(Variables, Seen, true).

%! reduced(:Goal): Another name for distinct/1.
reduced(Goal) :-
    distinct(Goal).

%! reduced(?Witness, :Goal, +Options): As distinct/2, but forgets what it has seen each time that exceeds size_limit(Count).
reduced(Witness, Goal, Options) :-
    option(size_limit(Limit), Options, 10000),
    term_variables(Witness, Variables),
    empty_nb_set(Empty),
    functor(Cell, seen, 1),
    '$nb_setarg'(1, Cell, Empty),
    call(Goal),
    arg(1, Cell, Seen),
    add_nb_set(Variables, Seen, true),
    size_nb_set(Seen, Size),
    ( Size > Limit -> '$nb_setarg'(1, Cell, Empty) ; true ).

%! order_by(+Keys, :Goal): The solutions of Goal, sorted by a list of asc(Term) and desc(Term).
order_by(Keys, Goal) :-
    must_be(list, Keys),
    (   Keys == []
    ->  domain_error(non_empty_list, Keys)
    ;   maplist(sort_key, Keys, Orders, Terms)
    ),
    term_variables(Goal, Variables),
    Row =.. [row, Variables|Terms],
    findall(Row, Goal, Rows),
    sort_columns(Orders, 2, Rows, Sorted),
    member(Solution, Sorted),
    arg(1, Solution, Variables).

sort_key(Key, Order, Term) :-
    (   var(Key)
    ->  instantiation_error(Key)
    ;   Key = asc(Term)
    ->  Order = (@=<)
    ;   Key = desc(Term)
    ->  Order = (@>=)
    ;   domain_error(order_specifier, Key)
    ).

% The sort is stable, so the least significant column goes first.
sort_columns([], _, Rows, Rows).
sort_columns([Order|Orders], Column, Rows, Sorted) :-
    Next is Column + 1,
    sort_columns(Orders, Next, Rows, ByLater),
    sort(Column, Order, ByLater, Sorted).

%! group_by(?By, ?Template, :Goal, -Bag): For each value of By, Bag has Template for the solutions of Goal.
group_by(By, Template, Goal, Bag) :-
    term_variables(By, Grouping),
    term_variables(Grouping-Goal, Variables),
    append(Grouping, Others, Variables),
    bagof(Template, Others^Goal, Bag).
