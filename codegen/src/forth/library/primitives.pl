% What the shared library stands on, and the native target has in Rust.

% The loops of the shared library call this now and then. Here it finds only cyclic lists.
'$look_ahead'(Followed, _, 134217728) :-
    (   '$followed_list'(Followed, [_|_]),
        \+ ( functor(Followed, *, _), '$followed_list'(Followed, []) )
    ->  '$raise'(resource_error(cyclic_term))
    ;   true
    ).

'$followed_list'(Followed, End) :-
    arg(_, Followed, List),
    '$skip_list'(_, List, Rest),
    nonvar(Rest),
    Rest = End.

% Terms and counting

'$arg_range'(Term, Arity) :- compound(Term), functor(Term, _, Arity).

'$length'(List, Length) :-
    '$skip_list'(Count, List, End),
    ( var(Length) -> true ; '$want_integer'(Length) ),
    (   End == []
    ->  Length = Count
    ;   nonvar(End)
    ->  '$raise'(type_error(list, List))
    ;   Length < 0
    ->  '$raise'(domain_error(not_less_than_zero, Length))
    ;   Missing is Length - Count,
        Missing >= 0,
        '$fresh_list'(Missing, End)
    ).

'$fresh_list'(Count, List) :-
    ( Count =:= 0 -> List = [] ; List = [_|Rest], Left is Count - 1, '$fresh_list'(Left, Rest) ).

'$between'(Low, High, Value) :-
    '$want_integer'(Low),
    ( ( High == inf ; High == infinite ) -> true ; '$want_integer'(High) ),
    ( var(Value) -> true ; '$want_integer'(Value) ).

% Solutions

'$bag_open'(List) :- '$want_open_list'(List), '$new_bag'.

'$bagof'(_, _, List) :- '$want_open_list'(List).

'$setof'(_, _, Set) :- '$want_open_list'(Set).

'$free_variables'(Template, Quantified, Goal, Free) :-
    '$unquantified'(Quantified, user, Goal, Template, Bound),
    term_variables(Bound, BoundVariables),
    term_variables(BoundVariables+Goal, All),
    append(BoundVariables, Free, All).

'$unquantified'(Term, Outer, Goal, Bound0, Bound) :-
    '$strip_module'(Term, Outer, Module, Plain),
    (   nonvar(Plain), Plain = Variables^Inner
    ->  '$unquantified'(Inner, Module, Goal, Bound0+Variables, Bound)
    ;   Goal = Module:Plain,
        Bound = Bound0
    ).

'$bag_groups'(Pairs, Groups) :- keysort(Pairs, Sorted), '$groups'(Sorted, Groups).

'$groups'([], []).
'$groups'([Key-Value|Pairs], [Key-[Value|Values]|Groups]) :-
    ( ground(Key) -> '$same_key'(Pairs, Key, Values, Rest) ; '$variant_key'(Pairs, Key, Values, Rest) ),
    '$groups'(Rest, Groups).

'$same_key'(Pairs, Key, Values, Rest) :-
    (   Pairs = [Other-Value|More], Other == Key
    ->  Values = [Value|Later],
        '$same_key'(More, Key, Later, Rest)
    ;   Values = [],
        Rest = Pairs
    ).

'$variant_key'([], _, [], []).
'$variant_key'([Other-Value|Pairs], Key, Values, Rest) :-
    (   Other =@= Key
    ->  Other = Key, Values = [Value|Later], Rest = Others
    ;   Values = Later, Rest = [Other-Value|Others]
    ),
    '$variant_key'(Pairs, Key, Later, Others).

% Grammar bodies

'$dcg_body'(Qualified, Start, End, Module:Goal) :-
    strip_module(Qualified, Module, Body),
    '$want_bound'(Body),
    '$grammar_goal'(Body, Start, End, Goal).

'$grammar_goal'(Body, Start, End, Goal) :-
    (   var(Body) -> Goal = call(Body, Start, End)
    ;   Body = (A ; B)
    ->  Goal = (C ; D), '$grammar_goal'(A, Start, End, C), '$grammar_goal'(B, Start, End, D)
    ;   '$connective'(Body, A, B, Goal, C, D)
    ->  '$grammar_goal'(A, Start, Middle, C), '$grammar_goal'(B, Middle, End, D)
    ;   Body = (\+ A) -> Goal = (\+ C, Start = End), '$grammar_goal'(A, Start, _, C)
    ;   Body = {A} -> Goal = (A, Start = End)
    ;   Body == ! -> Goal = (!, Start = End)
    ;   string(Body) -> '$codes'(Body, Codes), '$grammar_goal'(Codes, Start, End, Goal)
    ;   is_list(Body) -> append(Body, End, List), Goal = (Start = List)
    ;   '$want_callable'(Body),
        Goal = call(Body, Start, End)
    ).
