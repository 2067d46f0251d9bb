:- module(oset,
          [ oset_is/1, oset_union/3, oset_int/3, oset_diff/3, oset_dint/2, oset_dunion/2,
            oset_addel/3, oset_delel/3, oset_power/2
          ]).

% Older names for library(ordsets).

:- loops([power(+,?)]).

%! oset_is(@Term): An older name for is_ordset/1.
oset_is(Term) :- is_ordset(Term).

%! oset_union(+Set1, +Set2, -Union): An older name for ord_union/3.
oset_union(Set1, Set2, Union) :- ord_union(Set1, Set2, Union).

%! oset_int(+Set1, +Set2, -Shared): An older name for ord_intersection/3.
oset_int(Set1, Set2, Shared) :- ord_intersection(Set1, Set2, Shared).

%! oset_diff(+Set, +Unwanted, -Rest): An older name for ord_subtract/3.
oset_diff(Set, Unwanted, Rest) :- ord_subtract(Set, Unwanted, Rest).

%! oset_dint(+Sets, -Shared): Shared has what is in each of Sets, of which there is at least one.
oset_dint([Set|Sets], Shared) :- ord_intersection([Set|Sets], Shared).

%! oset_dunion(+Sets, -Union): An older name for ord_union/2.
oset_dunion(Sets, Union) :- ord_union(Sets, Union).

%! oset_addel(+Set, @Element, -Larger): An older name for ord_add_element/3.
oset_addel(Set, Element, Larger) :- ord_add_element(Set, Element, Larger).

%! oset_delel(+Set, @Element, -Smaller): An older name for ord_del_element/3.
oset_delel(Set, Element, Smaller) :- ord_del_element(Set, Element, Smaller).

%! oset_power(+Set, -Subsets): Subsets is the ordered set of all subsets of Set.
oset_power(Set, [[]|Others]) :- power(Set, Others).

% The subsets that are not empty.
power([], []).
power([First|Rest], Subsets) :-
    power(Rest, Without),
    maplist(with(First), [[]|Without], With),
    append(With, Without, Subsets).

with(First, Rest, [First|Rest]).
