:- module(tables,
          [ tfindall/3, get_call/3, get_calls/3, get_returns/2, get_returns_and_tvs/3,
            get_returns_for_call/2, get_residual/2, abolish_table_pred/1, abolish_table_call/1
          ]).

% Looking into tables, with the names that XSB has for it.

:- meta_predicate
    tfindall(?, 0, -), get_call(:, -, -), get_calls(:, -, -), get_returns_for_call(:, ?),
    get_residual(:, -), abolish_table_pred(:), abolish_table_call(:).

%! tfindall(?Template, :Goal, -List): The same as findall/3.
tfindall(Template, Goal, List) :- findall(Template, Goal, List).

%! get_call(:Goal, -Table, -Return): Table is that of a variant of Goal, and Return is ret/N of the variables of Goal.
get_call(Goal, Table, Return) :-
    '$table_of_variant'(Goal, Table),
    described(Table, Goal, Return).

%! get_calls(:Goal, -Table, -Return): As get_call/3, for each table whose call unifies with Goal.
get_calls(Goal, Table, Return) :-
    '$tables_like'(Goal, Tables),
    member(Table, Tables),
    described(Table, Goal, Return).

described(Table, Goal, Return) :-
    strip_module(Goal, _, Plain),
    '$table_status'(Table, _:Plain, Return, _, _).

%! get_returns(+Table, ?Return): Return is an answer that Table has now.
get_returns(Table, Return) :-
    answer(Table, Return, _).

%! get_returns_and_tvs(+Table, ?Return, -Truth): As get_returns/2, and Truth is t for a true answer and u for an undefined one.
get_returns_and_tvs(Table, Return, Truth) :-
    answer(Table, Return, Ways),
    ( Ways == [] -> Truth = t ; Truth = u ).

%! get_returns_for_call(:Goal, ?Answer): Answer is an instance of Goal from the table of its variant.
get_returns_for_call(Goal, Answer) :-
    copy_term(Goal, Copy),
    get_call(Copy, Table, Return),
    get_returns(Table, Return),
    strip_module(Copy, _, Answer).

%! get_residual(:Goal, -Goals): Goal is an answer in the table of its variant, and Goals is each list that it rests on, or [].
get_residual(Goal, Goals) :-
    get_call(Goal, Table, Return),
    answer(Table, Return, Ways),
    strip_module(Goal, Module, _),
    ( Ways == [] -> Literals = [] ; list_to_set(Ways, Distinct), member(Literals, Distinct) ),
    maplist(wfs:clause_goal(Module), Literals, Goals).

answer(Table, Return, Ways) :-
    '$table_status'(Table, _, Template, _, Handle),
    '$table_size'(Table, Count),
    Last is Count - 1,
    findall(Template-Found, numbered_answer(Handle, Last, Template, Found), Answers),
    member(Return-Ways, Answers).

numbered_answer(Handle, Last, Answer, Ways) :-
    between(0, Last, Number),
    '$table_answer'(Handle, Number, Answer),
    '$table_rules'(Handle-Number, Rules),
    ( Rules = [_-Ways] -> true ; Ways = [] ).

%! abolish_table_pred(:Predicate): Forgets the tables of Name/Arity, or of the predicate of a head.
abolish_table_pred(Predicate) :-
    strip_module(Predicate, Module, Plain),
    must_be(callable, Plain),
    ( Plain = Name/Arity -> true ; functor(Plain, Name, Arity) ),
    functor(Head, Name, Arity),
    abolish_table_subgoals(Module:Head).

%! abolish_table_call(:Goal): The same as abolish_table_subgoals/1.
abolish_table_call(Goal) :- abolish_table_subgoals(Goal).
