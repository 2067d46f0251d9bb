% Predicates on terms, numbers and global state that have more than one solution.

:- iso([arg/3]).

%! arg(?Position, +Term, ?Argument): Argument is the argument of Term at Position, counted from 1.
arg(Position, Term, Argument) :-
    (   var(Position), '$arg_range'(Term, Arity)
    ->  Arity > 0,
        '$count_up'(1, Arity, Position)
    ;   true
    ),
    '$arg'(Position, Term, Argument).

%! length(?List, ?Length): List has Length elements.
length(List, Length) :-
    (   nonvar(Length)
    ->  '$length'(List, Length)
    ;   '$skip_list'(Count, List, Tail),
        (   Tail == []
        ->  Length = Count
        ;   var(Tail)
        ->  Tail \== Length,
            '$lengthen'(Tail, Count, Length)
        ;   '$length'(List, Length)
        )
    ).

'$lengthen'([], Length, Length).
'$lengthen'([_|Tail], Count, Length) :-
    Next is Count + 1,
    '$lengthen'(Tail, Next, Length).

%! between(+Low, +High, ?Value): Value is an integer from Low to High, which may be inf.
between(Low, High, Value) :-
    (   integer(Low), integer(High), var(Value)
    ->  Low =< High,
        '$count_up'(Low, High, Value)
    ;   '$between'(Low, High, Value),
        (   var(Value)
        ->  '$count_up'(Low, Value)
        ;   Low =< Value,
            ( integer(High) -> Value =< High ; true )
        )
    ).

'$count_up'(Low, High, Value) :-
    (   Low =:= High
    ->  Value = Low
    ;   (   Value = Low
        ;   Next is Low + 1,
            '$count_up'(Next, High, Value)
        )
    ).

'$count_up'(Low, Low).
'$count_up'(Low, Value) :-
    Next is Low + 1,
    '$count_up'(Next, Value).

%! divmod(+Dividend, +Divisor, -Quotient, -Remainder): Quotient is Dividend div Divisor, and Remainder is what is left.
divmod(Dividend, Divisor, Quotient, Remainder) :-
    must_be(integer, Dividend),
    must_be(integer, Divisor),
    Quotient is Dividend div Divisor,
    Remainder is Dividend mod Divisor.

%! current_arithmetic_function(?Head): Head is the most general term of an evaluable functor.
current_arithmetic_function(Head) :-
    '$evaluables'(Heads),
    ( var(Head) -> member(Head, Heads) ; memberchk(Head, Heads) ).

%! numbervars(?Term, +Start, -End, +Options): As numbervars/3, with the options singletons(Bool), functor_name(Name) and attvar(Action).
numbervars(Term, Start, End, Given) :-
    must_be(integer, Start),
    must_be(list, Given),
    maplist(system:'$numbering_option', Given, Options),
    ( memberchk(functor_name(Name), Options) -> true ; Name = '$VAR' ),
    ( memberchk(attvar(Action), Options) -> true ; Action = error ),
    (   memberchk(singletons(true), Options), acyclic_term(Term)
    ->  term_singletons(Term, Singletons),
        '$name_singletons'(Singletons, Name)
    ;   true
    ),
    term_variables(Term, Variables),
    '$number_variables'(Variables, Name, Action, Term, Start, End).

'$numbering_option'(Given, Option) :-
    must_be(nonvar, Given),
    (   Given == singletons
    ->  Option = singletons(true)
    ;   ( Given = (Name = Value) ; Given =.. [Name, Value] )
    ->  Option =.. [Name, Value],
        ( Name \== singletons -> true ; is_of_type(boolean, Value) -> true ; type_error(bool, Value) )
    ;   type_error(option, Given)
    ).

'$name_singletons'([], _).
'$name_singletons'([Variable|Variables], Name) :-
    ( attvar(Variable) -> true ; Variable =.. [Name, '_'] ),
    '$name_singletons'(Variables, Name).

'$number_variables'([], _, _, _, End, End).
'$number_variables'([Variable|Variables], Name, Action, Term, Number, End) :-
    (   attvar(Variable), Action \== bind
    ->  ( Action == skip -> Next = Number ; type_error(free_of_attvar, Term) )
    ;   del_attrs(Variable),
        Variable =.. [Name, Number],
        Next is Number + 1
    ),
    '$number_variables'(Variables, Name, Action, Term, Next, End).

%! copy_term(+Variables, +Term, -NewVariables, -Copy): Copy is Term with only Variables, and those in their attributes, replaced.
copy_term(Variables, Term, NewVariables, Copy) :-
    term_attvars(Variables, []),
    !,
    copy_term_nat(Variables, Term, NewVariables, Copy).
copy_term(Variables, Term, NewVariables, Copy) :-
    term_attvars(Variables, Attributed),
    maplist(get_attrs, Attributed, Attributes),
    term_variables(Variables+Attributes, Renamed),
    term_variables(Renamed+Term, All),
    append(Renamed, Kept, All),
    copy_term(Kept+Variables+Term, KeptCopies+NewVariables+Copy),
    '$forget_attributes'(KeptCopies),
    KeptCopies = Kept.

%! is_most_general_term(@Term): Term is an atom, or a compound or a list whose arguments are distinct plain variables.
is_most_general_term(Term) :-
    callable(Term),
    (   is_list(Term)
    ->  Arguments = Term
    ;   Term \= [_|_],
        Term =.. [_|Arguments]
    ),
    term_variables(Arguments, Variables),
    Variables == Arguments,
    term_attvars(Variables, []).

%! functor(?Term, ?Name, ?Arity, ?Kind): As functor/3, for a Term that is an atom, compound, callable or atomic.
functor(Term, Name, Arity, Kind) :-
    (   var(Term), Kind == compound
    ->  compound_name_arity(Term, Name, Arity)
    ;   functor(Term, Name, Arity)
    ),
    (   var(Kind)
    ->  ( compound(Term) -> Kind = compound ; atom(Term) -> Kind = atom ; Kind = atomic )
    ;   is_of_type(Kind, Term)
    ).

%! var_number(@Term, -Number): Term is '$VAR'(Number).
var_number(Term, Number) :-
    nonvar(Term),
    Term = '$VAR'(Number).

%! nb_current(?Name, ?Value): Name is a global variable with this value.
nb_current(Name, Value) :-
    '$global_names'(Name, Names),
    member(Name, Names),
    nb_getval(Name, Value).

%! flag(+Key, ?Old, +New): The flag Key had the value Old, and is now the atom New or the value of the expression New.
flag(Key, Old, New) :-
    get_flag(Key, Old),
    ( atom(New) -> Value = New ; Value is New ),
    set_flag(Key, Value).

%! current_flag(?Key): Key is that of a flag that has been set.
current_flag(Key) :-
    '$flag_keys'(Keys),
    member(Key, Keys).

%! statistics: Reports the time and memory used so far, on standard error.
statistics :-
    statistics(cputime, Seconds),
    statistics(globalused, Heap),
    statistics(localused, Stack),
    statistics(trailused, Trail),
    statistics(stack_limit, Limit),
    statistics(garbage_collection, [Count, Freed, Milliseconds|_]),
    format(user_error, "% ~3f seconds of processor time~n", [Seconds]),
    format(user_error, "% Bytes in use: heap ~D, stack ~D, trail ~D; limit ~D~n", [Heap, Stack, Trail, Limit]),
    format(user_error, "% ~D collections freed ~D bytes in ~D ms~n", [Count, Freed, Milliseconds]).

%! trim_stacks: Does nothing, since the collector returns unused memory by itself.
trim_stacks.
