% Terms, counting and sorting.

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

% Counting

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
    '$want_list'(Pairs),
    '$want_pairs'(Pairs),
    sort(1, @=<, Pairs, Sorted).

'$want_pairs'([]).
'$want_pairs'([Pair|Pairs]) :- ( nonvar(Pair), Pair = _-_ -> '$want_pairs'(Pairs) ; '$wrong_type'(pair, Pair) ).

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
