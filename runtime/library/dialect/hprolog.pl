:- module(hprolog,
          [ list_difference_eq/3, intersect_eq/3, memberchk_eq/2, substitute_eq/4, chr_delete/3,
            take/3, drop/3, split_at/4, max_go_list/2, or_list/2, sublist/2, bounded_sublist/3,
            empty_ds/1, get_ds/3, put_ds/4, ds_to_list/2, init_store/2, get_store/2, update_store/2,
            make_init_store_goal/3, make_get_store_goal/3, make_update_store_goal/3
          ]).

% Predicates from hProlog. Those that look for an element compare with ==/2, and so bind nothing.

:- loops([holds(+,?), (sublist(?,+), without_some(?,?,+)), bounded_sublist(?,+,?)]).

%! list_difference_eq(+List, +Unwanted, -Rest): Rest has the elements of List that are identical to none of Unwanted.
list_difference_eq(List, Unwanted, Rest) :- exclude(holds(Unwanted), List, Rest).

%! intersect_eq(+List, +Other, -Shared): Shared has the elements of List that are identical to one of Other.
intersect_eq(List, Other, Shared) :- include(holds(Other), List, Shared).

%! memberchk_eq(@Term, +List): Term is identical to an element of List.
memberchk_eq(Term, List) :- holds(List, Term).

holds([First|Rest], Term) :- ( First == Term -> true ; holds(Rest, Term) ).

%! substitute_eq(@Old, +List, ?New, -Result): Result is List with New for each element that is identical to Old.
substitute_eq(Old, List, New, Result) :- maplist(substituted(Old, New), List, Result).

substituted(Old, New, Element, Result) :- ( Element == Old -> Result = New ; Result = Element ).

%! chr_delete(+List, @Term, -Rest): Rest has the elements of List that are not identical to Term.
chr_delete(List, Term, Rest) :- exclude(==(Term), List, Rest).

%! take(+Count, +List, -Front): Front has the first Count elements of List.
take(Count, List, Front) :- split_at(Count, List, Front, _).

%! drop(+Count, +List, -Back): Back is List after its first Count elements.
drop(Count, List, Back) :- split_at(Count, List, _, Back).

%! split_at(+Count, +List, -Front, -Back): List is Count elements of Front, and then Back.
split_at(Count, List, Front, Back) :-
    (   Count =:= 0
    ->  Front = [],
        Back = List
    ;   Count > 0,
        List = [First|Rest],
        Front = [First|More],
        Left is Count - 1,
        split_at(Left, Rest, More, Back)
    ).

%! max_go_list(+List, -Greatest): Greatest is the last of List in the standard order.
max_go_list(List, Greatest) :- max_member(Greatest, List).

%! or_list(+Integers, -Bits): Bits has each bit that one of Integers has.
or_list(Integers, Bits) :- foldl(with_bits, Integers, 0, Bits).

with_bits(Integer, Before, After) :- After is Before \/ Integer.

%! sublist(?Part, +List): Part has some of the elements of List, in order.
sublist(List, List).
sublist(Part, [First|Rest]) :- without_some(Part, First, Rest).

without_some(Part, _, Rest) :- sublist(Part, Rest).
without_some([First|Part], First, [Next|Rest]) :- without_some(Part, Next, Rest).

%! bounded_sublist(?Part, +List, +Most): As sublist/2, where Part has no more than Most elements.
bounded_sublist([], _, Most) :- Most >= 0.
bounded_sublist(Part, [First|Rest], Most) :-
    Most > 0,
    (   Part = [First|More],
        Left is Most - 1,
        bounded_sublist(More, Rest, Left)
    ;   bounded_sublist(Part, Rest, Most)
    ).

%! empty_ds(-Map): The same as empty_assoc/1.
empty_ds(Map) :- empty_assoc(Map).

%! get_ds(+Key, +Map, -Value): The same as get_assoc/3.
get_ds(Key, Map, Value) :- get_assoc(Key, Map, Value).

%! put_ds(+Key, +Map0, ?Value, -Map): The same as put_assoc/4.
put_ds(Key, Map0, Value, Map) :- put_assoc(Key, Map0, Value, Map).

%! ds_to_list(+Map, -Pairs): The same as assoc_to_list/2.
ds_to_list(Map, Pairs) :- assoc_to_list(Map, Pairs).

%! init_store(+Name, +Value): The same as nb_setval/2.
init_store(Name, Value) :- nb_setval(Name, Value).

%! get_store(+Name, -Value): The same as nb_getval/2.
get_store(Name, Value) :- nb_getval(Name, Value).

%! update_store(+Name, +Value): The same as b_setval/2.
update_store(Name, Value) :- b_setval(Name, Value).

%! make_init_store_goal(+Name, ?Value, -Goal): Goal does what init_store/2 does.
make_init_store_goal(Name, Value, nb_setval(Name, Value)).

%! make_get_store_goal(+Name, ?Value, -Goal): Goal does what get_store/2 does.
make_get_store_goal(Name, Value, nb_getval(Name, Value)).

%! make_update_store_goal(+Name, ?Value, -Goal): Goal does what update_store/2 does.
make_update_store_goal(Name, Value, b_setval(Name, Value)).
