% All the solutions of a goal.

:- iso([findall/3, bagof/3, setof/3]).

:- meta_predicate findall(?, 0, -), findall(?, 0, -, ?), bagof(?, ^, -), setof(?, ^, -), ^(?, 0).
:- meta_predicate findnsols(+, ?, 0, -), findnsols(+, ?, 0, -, ?).

:- loops(['$unquantified'(@)]).

%! findall(?Template, :Goal, -List): List has a copy of Template for each solution of Goal.
findall(Template, Goal, List) :-
    '$bag_open'(List),
    (   call(Goal), '$bag_add'(Template), fail
    ;   '$bag_close'(List, [])
    ).

%! findall(?Template, :Goal, -List, ?Tail): As findall/3, with a list that ends in Tail.
findall(Template, Goal, List, Tail) :-
    '$bag_open'([]),
    (   call(Goal), '$bag_add'(Template), fail
    ;   '$bag_close'(List, Tail)
    ).

%! bagof(?Template, :Goal, -List): List has the instances of Template, at least one, for a binding of the other variables of Goal.
bagof(Template, Quantified, List) :-
    '$bagof'(Template, Quantified, List),
    '$free_variables'(Template, Quantified, Goal, Witness),
    (   Witness == []
    ->  findall(Template, Goal, List),
        List \== []
    ;   findall(Witness-Template, Goal, Pairs),
        '$bag_groups'(Pairs, Groups),
        member(Witness-List, Groups)
    ).

%! setof(?Template, :Goal, -Set): As bagof/3, with each list sorted and without duplicates.
setof(Template, Goal, Set) :-
    '$setof'(Template, Goal, Set),
    bagof(Template, Goal, List),
    sort(List, Set).

%! ^(?Variable, :Goal): Proves Goal. At the front of the goal of bagof/3 or setof/3, it hides Variable.
_ ^ Goal :-
    (   '$flag_value'(iso, false)
    ->  '$unquantified'(Goal)
    ;   % The standard has no such predicate.
        '$flag_value'(unknown, error),
        throw(error(existence_error(procedure, (^)/2), (^)/2))
    ).

'$unquantified'(Goal) :-
    strip_module(Goal, Module, Plain),
    (   nonvar(Plain),
        Plain = _^Inner
    ->  '$unquantified'(Module:Inner)
    ;   call(Goal)
    ).

%! findnsols(+Count, ?Template, :Goal, -List): As findall/3, for the next Count solutions on each retry.
findnsols(Count, Template, Goal, List) :-
    findnsols(Count, Template, Goal, List, []).

%! findnsols(+Count, ?Template, :Goal, -List, ?Tail): As findnsols/4, with a list that ends in Tail.
findnsols(Count, Template, Goal, List, Tail) :-
    must_be(nonneg, Count),
    copy_term(Template-Goal, Item-Copy),
    (   Count =:= 0
    ->  Reversed = []
    ;   '$next_chunk'(Count, Item, Copy, Reversed)
    ),
    reverse(Reversed, Items),
    append(Items, Tail, List).

% The solutions so far are kept, newest first, in a term that backtracking leaves alone.
'$next_chunk'(Count, Item, Goal, Reversed) :-
    functor(State, chunk, 2),
    '$empty_chunk'(State),
    (   call_cleanup(Goal, Finished = true),
        '$add_to_chunk'(State, Item, Size),
        (   Finished == true
        ->  !
        ;   Size =:= Count
        )
    ;   true
    ),
    arg(2, State, Kept),
    duplicate_term(Kept, Reversed),
    '$empty_chunk'(State).

'$empty_chunk'(State) :-
    '$nb_setarg'(1, State, 0),
    '$nb_setarg'(2, State, []).

'$add_to_chunk'(State, Item, Size) :-
    arg(1, State, Before),
    Size is Before + 1,
    '$nb_setarg'(1, State, Size),
    functor(Cell, '.', 2),
    '$nb_setarg'(1, Cell, Item),
    arg(2, State, Earlier),
    '$nb_linkarg'(2, Cell, Earlier),
    '$nb_linkarg'(2, State, Cell).
