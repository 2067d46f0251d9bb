% Terms, counting and sorting.

arg(Position, Term, Argument) :-
    (   var(Position), compound(Term)
    ->  functor(Term, _, Arity),
        between(1, Arity, Position)
    ;   true
    ),
    '$arg'(Position, Term, Argument).

Term =.. List :-
    (   nonvar(Term)
    ->  '$want_open_list'(List),
        functor(Term, Name, Arity),
        '$arguments'(0, Arity, Term, Arguments),
        List = [Name|Arguments]
    ;   '$want_list'(List),
        ( List = [Name|Arguments] -> true ; '$raise'(domain_error(non_empty_list, [])) ),
        length(Arguments, Arity),
        functor(Term, Name, Arity),
        '$arguments'(0, Arity, Term, Arguments)
    ).

'$arguments'(Done, Arity, Term, List) :-
    (   Done =:= Arity
    ->  List = []
    ;   Position is Done + 1,
        List = [Argument|Rest],
        '$arg'(Position, Term, Argument),
        '$arguments'(Position, Arity, Term, Rest)
    ).

compound_name_arity(Term, Name, Arity) :-
    ( atomic(Term) -> '$raise'(type_error(compound, Term)) ; functor(Term, Name, Arity) ).

compound_name_arguments(Term, Name, Arguments) :-
    ( atomic(Term) -> '$raise'(type_error(compound, Term)) ; Term =.. [Name|Arguments] ).

ground(Term) :- term_variables(Term, []).

duplicate_term(Term, Copy) :- copy_term(Term, Copy).

copy_term_nat(Term, Copy) :- copy_term(Term, Copy).

A =@= B :-
    copy_term(A, CopyA),
    copy_term(B, CopyB),
    term_variables(CopyA, Variables),
    term_variables(CopyB, Variables),
    CopyA == CopyB.

A \=@= B :- \+ A =@= B.

subsumes_term(General, Specific) :-
    \+ \+ ( term_variables(Specific, Before),
            General = Specific,
            term_variables(Before, After),
            Before == After
          ).

numbervars(Term, Start, End) :-
    '$want_integer'(Start),
    term_variables(Term, Variables),
    '$number_variables'(Variables, Start, End).

'$number_variables'([], End, End).
'$number_variables'(['$VAR'(Number)|Variables], Number, End) :-
    Next is Number + 1,
    '$number_variables'(Variables, Next, End).

must_be(Type, Term) :- ( '$has_type'(Type, Term) -> true ; '$not_of_type'(Type, Term) ).

is_of_type(Type, Term) :- '$has_type'(Type, Term).

'$has_type'(any, _) :- !.
'$has_type'(var, Term) :- !, var(Term).
'$has_type'(nonvar, Term) :- !, nonvar(Term).
'$has_type'(ground, Term) :- !, ground(Term).
'$has_type'(atom, Term) :- !, atom(Term).
'$has_type'(string, Term) :- !, string(Term).
'$has_type'(atomic, Term) :- !, atomic(Term).
'$has_type'(callable, Term) :- !, callable(Term).
'$has_type'(compound, Term) :- !, compound(Term).
'$has_type'(boolean, Term) :- !, ( Term == true -> true ; Term == false ).
'$has_type'(number, Term) :- !, integer(Term).
'$has_type'(integer, Term) :- !, integer(Term).
'$has_type'(nonneg, Term) :- !, integer(Term), Term >= 0.
'$has_type'(positive_integer, Term) :- !, integer(Term), Term > 0.
'$has_type'(between(Low, High), Term) :- !, integer(Term), between(Low, High, Term).
'$has_type'(oneof(Values), Term) :- !, nonvar(Term), \+ \+ memberchk(Term, Values).
'$has_type'(pair, Term) :- !, nonvar(Term), Term = _-_.
'$has_type'(list, Term) :- !, is_list(Term).
'$has_type'(list(Type), Term) :- !, is_list(Term), \+ ( member(Item, Term), \+ '$has_type'(Type, Item) ).
'$has_type'(list_or_partial_list, Term) :- !, '$skip_list'(_, Term, End), ( var(End) -> true ; End == [] ).
'$has_type'(Type, _) :- '$raise'(existence_error(type, Type)).

'$not_of_type'(var, Term) :- !, '$raise'(uninstantiation_error(Term)).
'$not_of_type'(ground, _) :- !, '$raise'(instantiation_error).
'$not_of_type'(list, Term) :- !, '$want_list'(Term).
'$not_of_type'(list_or_partial_list, Term) :- !, '$want_list'(Term).
'$not_of_type'(list(Type), Term) :- !, '$want_list'(Term), \+ ( member(Item, Term), \+ must_be(Type, Item) ).
'$not_of_type'(oneof(Values), Term) :- nonvar(Term), !, '$raise'(domain_error(oneof(Values), Term)).
'$not_of_type'(between(Low, High), Term) :-
    !, '$want_integer'(Term), '$raise'(domain_error(between(Low, High), Term)).
'$not_of_type'(Type, Term) :-
    ( ( Type == nonneg ; Type == positive_integer ) -> '$want_integer'(Term) ; true ),
    '$wrong_type'(Type, Term).

% Counting

length(List, Length) :-
    '$skip_list'(Count, List, End),
    ( var(Length) -> true ; '$want_integer'(Length) ),
    (   End == []
    ->  Length = Count
    ;   nonvar(End)
    ->  '$raise'(type_error(list, List))
    ;   var(Length)
    ->  End \== Length,
        '$longer_lists'(End, Count, Length)
    ;   Length < 0
    ->  '$raise'(domain_error(not_less_than_zero, Length))
    ;   Missing is Length - Count,
        Missing >= 0,
        '$fresh_list'(Missing, End)
    ).

'$longer_lists'([], Length, Length).
'$longer_lists'([_|List], Count, Length) :- Next is Count + 1, '$longer_lists'(List, Next, Length).

'$fresh_list'(Count, List) :-
    ( Count =:= 0 -> List = [] ; List = [_|Rest], Left is Count - 1, '$fresh_list'(Left, Rest) ).

between(Low, Limit, Value) :-
    '$want_integer'(Low),
    ( ( Limit == inf ; Limit == infinite ) -> '$max_integer'(High) ; '$want_integer'(Limit), High = Limit ),
    (   var(Value)
    ->  Low =< High,
        '$count'(Low, High, Value)
    ;   '$want_integer'(Value),
        Low =< Value,
        Value =< High
    ).

'$count'(Low, High, Value) :-
    ( Low =:= High -> Value = Low ; ( Value = Low ; Next is Low + 1, '$count'(Next, High, Value) ) ).

succ(Number, Next) :-
    (   var(Number)
    ->  '$want_natural'(Next), Next > 0, Number is Next - 1
    ;   '$want_natural'(Number),
        ( var(Next) -> true ; '$want_natural'(Next) ),
        Next is Number + 1
    ).

plus(A, B, Sum) :- ( var(A) -> A is Sum - B ; var(B) -> B is Sum - A ; Sum is A + B ).

% Sorting: one stable merge sort of Key-Item pairs.

sort(List, Sorted) :- sort(0, @<, List, Sorted).

msort(List, Sorted) :- sort(0, @=<, List, Sorted).

keysort(Pairs, Sorted) :-
    must_be(list(pair), Pairs),
    sort(1, @=<, Pairs, Sorted).

sort(Key, Order, List, Sorted) :-
    '$want_natural'(Key),
    '$want_atom'(Order),
    ( '$sort_order'(Order, Late, Repeats) -> true ; '$raise'(domain_error(order, Order)) ),
    '$want_list'(List),
    '$want_open_list'(Sorted),
    '$runs_of_one'(List, Key, Runs),
    '$merge_all'(Runs, Late, Pairs),
    '$sorted_items'(Pairs, Repeats, Items),
    Sorted = Items.

'$sort_order'(@<, >, drop).
'$sort_order'(@=<, >, keep).
'$sort_order'(@>, <, drop).
'$sort_order'(@>=, <, keep).

'$runs_of_one'([], _, []).
'$runs_of_one'([Item|Items], Position, [[Key-Item]|Runs]) :-
    (   Position =:= 0 -> Key = Item
    ;   '$arg'(Position, Item, Key) -> true
    ;   '$raise'(existence_error(argument, Position, Item))
    ),
    '$runs_of_one'(Items, Position, Runs).

'$merge_all'([], _, []).
'$merge_all'([Run|Runs], Late, Pairs) :-
    (   Runs == []
    ->  Pairs = Run
    ;   '$merge_neighbours'([Run|Runs], Late, Merged),
        '$merge_all'(Merged, Late, Pairs)
    ).

'$merge_neighbours'([A, B|Runs], Late, [Run|Merged]) :-
    !,
    '$merge'(A, B, Late, Run),
    '$merge_neighbours'(Runs, Late, Merged).
'$merge_neighbours'(Runs, _, Runs).

'$merge'(As, Bs, Late, Run) :-
    (   As == [] -> Run = Bs
    ;   Bs == [] -> Run = As
    ;   As = [A|MoreAs], A = KeyA-_,
        Bs = [B|MoreBs], B = KeyB-_,
        compare(Order, KeyA, KeyB),
        (   Order == Late
        ->  Run = [B|Rest], '$merge'(As, MoreBs, Late, Rest)
        ;   Run = [A|Rest], '$merge'(MoreAs, Bs, Late, Rest)
        )
    ).

'$sorted_items'([], _, []).
'$sorted_items'([Key-Item|Pairs], Repeats, [Item|Items]) :-
    ( Repeats == drop -> '$same_key'(Pairs, Key, _, Rest) ; Rest = Pairs ),
    '$sorted_items'(Rest, Repeats, Items).
