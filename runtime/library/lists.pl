:- module(lists,
          [ append/2, append/3, prefix/2, member/2, memberchk/2, nextto/3, last/2,
            nth0/3, nth1/3, nth0/4, nth1/4, same_length/2, proper_length/2, reverse/2,
            select/3, select/4, selectchk/3, selectchk/4, delete/3, permutation/2, subseq/3,
            flatten/2, clumped/2, numlist/3, sum_list/2, sumlist/2, max_list/2, min_list/2,
            max_member/2, min_member/2, max_member/3, min_member/3,
            is_set/1, list_to_set/2, intersection/3, union/3, subtract/3, subset/2
          ]).

:- built_ins([memberchk/2]).
:- meta_predicate max_member(2, -, +), min_member(2, -, +).

:- loops(
    [ append(*,?,*), head_or_later(+,?,?), first_fit(+,?), from_atom(+,?), from_key(+,?,?),
      nextto(?,?,+), last_after(+,?,?), each_position(+,?,?,?,?), remove_each(*,?,?,?,*),
      same_length(*,*), take_head_or_later(*,?,?,*), replace_one(*,?,?,*), selectchk(?,*,*),
      delete(+,?,?), subseq(+,+,+), leaves(+,?,?), count_run(+,?,?,?), add_all(+,?,?), largest(+,?,?),
      smallest(+,?,?), highest(+,?,?,?), lowest(+,?,?,?), intersection(+,?,?), union(+,?,?),
      subtract(+,?,?), subset(+,?)
    ]).

%! append(?Front, ?Back, ?Whole): Whole is Front followed by Back.
append([], Back, Back).
append([X|Front], Back, [X|Whole]) :-
    append(Front, Back, Whole).

%! append(+Lists, ?Whole): Whole is the members of Lists, joined end to end.
append(Lists, Whole) :-
    must_be(list, Lists),
    join(Lists, Whole).

join([], []).
join([List|Lists], Whole) :-
    append(List, Rest, Whole),
    join(Lists, Rest).

%! prefix(?Front, ?Whole): Whole begins with the list Front.
prefix(Front, Whole) :-
    append(Front, _, Whole).

%! member(?Element, ?List): Element is in List.
member(Element, [Head|Tail]) :-
    head_or_later(Tail, Head, Element).

% Switching on the tail leaves no choice point at the last element.
head_or_later(_, Element, Element).
head_or_later([Head|Tail], _, Element) :-
    head_or_later(Tail, Head, Element).

%! memberchk(?Element, +List): Unifies Element with the first member of List that fits.
memberchk(Element, List) :-
    (   atom(Element)
    ->  from_atom(List, Element)
    ;   nonvar(Element),
        Element = Key-_,
        atomic(Key)
    ->  from_key(List, Key, Element)
    ;   first_fit(List, Element)
    ).

first_fit(List, Element) :-
    (   List = [Head|Tail]
    ->  (   Element = Head
        ->  true
        ;   first_fit(Tail, Element)
        )
    ;   List \== [],
        type_error(list, List)
    ).

% These two pass over members that plainly differ, with no attempt to unify.
from_atom(List, Atom) :-
    (   nonvar(List),
        List = [Head|Tail],
        nonvar(Head),
        Head \== Atom
    ->  from_atom(Tail, Atom)
    ;   first_fit(List, Atom)
    ).

from_key(List, Key, Pair) :-
    (   nonvar(List),
        List = [Head|Tail],
        nonvar(Head),
        Head = Other-_,
        nonvar(Other),
        Other \== Key
    ->  from_key(Tail, Key, Pair)
    ;   first_fit(List, Pair)
    ).

%! nextto(?X, ?Y, ?List): Y comes directly after X in List.
nextto(X, Y, [X,Y|_]).
nextto(X, Y, [_|Tail]) :-
    nextto(X, Y, Tail).

%! last(?List, ?Last): Last is the final element of List.
last([Head|Tail], Last) :-
    last_after(Tail, Head, Last).

last_after([], Last, Last).
last_after([Head|Tail], _, Last) :-
    last_after(Tail, Head, Last).

%! nth0(?Index, ?List, ?Element): Element is at Index in List, counting from 0.
nth0(Index, List, Element) :-
    nth(Index, 0, List, Element).

%! nth1(?Index, ?List, ?Element): Element is at Index in List, counting from 1.
nth1(Index, List, Element) :-
    nth(Index, 1, List, Element).

nth(Index, Base, List, Element) :-
    (   integer(Index)
    ->  Index >= Base,
        Skip is Index - Base,
        element_after(Skip, List, Element)
    ;   var(Index)
    ->  List = [Head|Tail],
        each_position(Tail, Head, Base, Index, Element)
    ;   type_error(integer, Index)
    ).

element_after(Skip, [Head|Tail], Element) :-
    (   Skip > 0
    ->  Left is Skip - 1,
        element_after(Left, Tail, Element)
    ;   Element = Head
    ).

each_position(_, Element, Index, Index, Element).
each_position([Head|Tail], _, Here, Index, Element) :-
    Next is Here + 1,
    each_position(Tail, Head, Next, Index, Element).

%! nth0(?Index, ?List, ?Element, ?Rest): As nth0/3, and Rest is List without that position.
nth0(Index, List, Element, Rest) :-
    nth(Index, 0, List, Element, Rest).

%! nth1(?Index, ?List, ?Element, ?Rest): As nth1/3, and Rest is List without that position.
nth1(Index, List, Element, Rest) :-
    nth(Index, 1, List, Element, Rest).

nth(Index, Base, List, Element, Rest) :-
    (   integer(Index),
        Index >= Base
    ->  Skip is Index - Base,
        remove_after(Skip, List, Element, Rest)
    ;   var(Index)
    ->  remove_each(List, Base, Index, Element, Rest)
    ;   Base =:= 0
    ->  type_error(nonneg, Index)
    ;   type_error(positive_integer, Index)
    ).

remove_after(Skip, [Head|Tail], Element, Rest) :-
    (   Skip > 0
    ->  Left is Skip - 1,
        Rest = [Head|Others],
        remove_after(Left, Tail, Element, Others)
    ;   Element = Head,
        Rest = Tail
    ).

remove_each([Element|Rest], Index, Index, Element, Rest).
remove_each([Head|Tail], Here, Index, Element, [Head|Rest]) :-
    Next is Here + 1,
    remove_each(Tail, Next, Index, Element, Rest).

%! same_length(?List1, ?List2): The two lists have equally many elements.
same_length([], []).
same_length([_|Xs], [_|Ys]) :-
    same_length(Xs, Ys).

%! proper_length(@List, -Length): List is a complete list of Length elements.
proper_length(List, Length) :-
    is_list(List),
    length(List, Length).

%! reverse(?List, ?Reversed): Reversed has the elements of List in the opposite order.
reverse(List, Reversed) :-
    (   is_list(List)
    ->  reverse_onto(List, [], Reversed)
    ;   is_list(Reversed)
    ->  reverse_onto(Reversed, [], List)
    ;   same_length(List, Reversed),
        reverse_onto(List, [], Reversed)
    ).

reverse_onto([], Reversed, Reversed).
reverse_onto([Head|Tail], Done, Reversed) :-
    reverse_onto(Tail, [Head|Done], Reversed).

%! select(?Element, ?List, ?Rest): Rest is List without one occurrence of Element.
select(Element, [Head|Tail], Rest) :-
    take_head_or_later(Tail, Head, Element, Rest).

take_head_or_later(Rest, Element, Element, Rest).
take_head_or_later([Next|Tail], Head, Element, [Head|Rest]) :-
    take_head_or_later(Tail, Next, Element, Rest).

%! select(?Old, ?OldList, ?New, ?NewList): NewList is OldList with one Old replaced by New.
select(Old, OldList, New, NewList) :-
    replace_one(OldList, Old, New, NewList).

replace_one([Old|Tail], Old, New, [New|Tail]).
replace_one([Head|OldTail], Old, New, [Head|NewTail]) :-
    replace_one(OldTail, Old, New, NewTail).

%! selectchk(?Element, +List, -Rest): Rest is List without the first member that unifies with Element.
selectchk(Element, [Head|Tail], Rest) :-
    (   Element = Head
    ->  Rest = Tail
    ;   Rest = [Head|Others],
        selectchk(Element, Tail, Others)
    ).

%! selectchk(?Old, ?OldList, ?New, ?NewList): The first solution of select/4.
selectchk(Old, OldList, New, NewList) :-
    replace_one(OldList, Old, New, NewList),
    !.

%! delete(+List, @Element, -Rest): Rest is List without every member that unifies with Element.
delete([], _, []).
delete([Head|Tail], Element, Rest) :-
    (   Head \= Element
    ->  Rest = [Head|Others],
        delete(Tail, Element, Others)
    ;   delete(Tail, Element, Rest)
    ).

%! permutation(?List, ?Permuted): Permuted has the elements of List in some order.
permutation(List, Permuted) :-
    must_be(list_or_partial_list, List),
    must_be(list_or_partial_list, Permuted),
    (   is_list(Permuted)
    ->  same_length(Permuted, List)
    ;   same_length(List, Permuted)
    ),
    arrange(List, Permuted).

arrange([], []).
arrange([Head|Tail], [First|Others]) :-
    pick(Tail, Head, First, Rest),
    arrange(Rest, Others).

% As take_head_or_later/4, for a list that is known to end, and so without counting steps.
pick(Rest, Element, Element, Rest).
pick([Next|Tail], Head, Element, [Head|Rest]) :-
    pick(Tail, Next, Element, Rest).

%! subseq(?List, ?Chosen, ?Others): List is an interleaving of Chosen and Others.
subseq([], [], []).
subseq([Head|Tail], Chosen, [Head|Others]) :-
    subseq(Tail, Chosen, Others).
subseq([Head|Tail], [Head|Chosen], Others) :-
    subseq(Tail, Chosen, Others).

%! flatten(+Nested, -Flat): Flat has the leaves of the nested list Nested, from left to right.
flatten(Nested, Flat) :-
    leaves(Nested, Leaves, []),
    Flat = Leaves.

leaves(Tree, Leaves, Rest) :-
    (   var(Tree)
    ->  Leaves = [Tree|Rest]
    ;   Tree = [Head|Tail]
    ->  leaves(Head, Leaves, Middle),
        leaves(Tail, Middle, Rest)
    ;   Tree == []
    ->  Leaves = Rest
    ;   Leaves = [Tree|Rest]
    ).

%! clumped(+Items, -Runs): Runs has an Item-Count pair for each run of identical Items.
clumped([], []).
clumped([Item|Items], Runs) :-
    count_run(Items, Item, 1, Runs).

count_run([], Item, Count, [Item-Count]).
count_run([Next|Items], Item, Count, Runs) :-
    (   Next == Item
    ->  Longer is Count + 1,
        count_run(Items, Item, Longer, Runs)
    ;   Runs = [Item-Count|Later],
        count_run(Items, Next, 1, Later)
    ).

%! numlist(+Low, +High, -List): List is the integers from Low up to High; fails if High < Low.
numlist(Low, High, List) :-
    (   integer(Low),
        integer(High)
    ->  Low =< High,
        count_up(Low, High, List)
    ;   must_be(integer, Low),
        must_be(integer, High)
    ).

count_up(N, High, [N|Rest]) :-
    (   N < High
    ->  Next is N + 1,
        count_up(Next, High, Rest)
    ;   Rest = []
    ).

%! sum_list(+Numbers, -Sum): Sum is the total of Numbers.
sum_list(Numbers, Sum) :-
    add_all(Numbers, 0, Sum).

%! sumlist(+Numbers, -Sum): An older name for sum_list/2.
sumlist(Numbers, Sum) :-
    add_all(Numbers, 0, Sum).

add_all([], Sum, Sum).
add_all([Number|Numbers], SoFar, Sum) :-
    Next is SoFar + Number,
    add_all(Numbers, Next, Sum).

%! max_list(+Numbers, -Max): Max is the largest of Numbers; fails on the empty list.
max_list([First|Numbers], Max) :-
    largest(Numbers, First, Max).

largest([], Max, Max).
largest([Number|Numbers], SoFar, Max) :-
    Next is max(SoFar, Number),
    largest(Numbers, Next, Max).

%! min_list(+Numbers, -Min): Min is the smallest of Numbers; fails on the empty list.
min_list([First|Numbers], Min) :-
    smallest(Numbers, First, Min).

smallest([], Min, Min).
smallest([Number|Numbers], SoFar, Min) :-
    Next is min(SoFar, Number),
    smallest(Numbers, Next, Min).

%! max_member(-Max, +List): Max is the member of List that is last in the standard order.
max_member(Max, List) :-
    max_member(@=<, Max, List).

%! min_member(-Min, +List): Min is the member of List that is first in the standard order.
min_member(Min, List) :-
    min_member(@=<, Min, List).

%! max_member(:AtMost, -Max, +List): Max is the largest member of List under the order AtMost.
max_member(AtMost, Max, [First|Others]) :-
    highest(Others, AtMost, First, Max).

highest([], _, Max, Max).
highest([Head|Tail], AtMost, SoFar, Max) :-
    (   call(AtMost, Head, SoFar)
    ->  highest(Tail, AtMost, SoFar, Max)
    ;   highest(Tail, AtMost, Head, Max)
    ).

%! min_member(:AtMost, -Min, +List): Min is the smallest member of List under the order AtMost.
min_member(AtMost, Min, [First|Others]) :-
    lowest(Others, AtMost, First, Min).

lowest([], _, Min, Min).
lowest([Head|Tail], AtMost, SoFar, Min) :-
    (   call(AtMost, SoFar, Head)
    ->  lowest(Tail, AtMost, SoFar, Min)
    ;   lowest(Tail, AtMost, Head, Min)
    ).

%! is_set(@List): List is a complete list in which no two members are identical.
is_set(List) :-
    is_list(List),
    sort(List, Distinct),
    same_length(List, Distinct).

%! list_to_set(+List, -Set): Set has the first of each group of identical members of List, in order.
list_to_set(List, Set) :-
    must_be(list, List),
    number_elements(List, 0, Numbered),
    sort(1, @<, Numbered, Firsts),
    sort(2, @<, Firsts, InOrder),
    pairs_keys(InOrder, Set).

number_elements([], _, []).
number_elements([Head|Tail], N, [Head-N|Numbered]) :-
    Next is N + 1,
    number_elements(Tail, Next, Numbered).

%! intersection(+List1, +List2, -Both): Both has the members of List1 that unify with one of List2.
intersection([], _, []).
intersection([Head|Tail], List, Both) :-
    (   memberchk(Head, List)
    ->  Both = [Head|Others],
        intersection(Tail, List, Others)
    ;   intersection(Tail, List, Both)
    ).

%! union(+List1, +List2, -Either): Either has the members of List1 that are not in List2, then List2.
union([], List, List).
union([Head|Tail], List, Either) :-
    (   memberchk(Head, List)
    ->  union(Tail, List, Either)
    ;   Either = [Head|Others],
        union(Tail, List, Others)
    ).

%! subtract(+List, +Unwanted, -Rest): Rest has the members of List that unify with none of Unwanted.
subtract([], _, []).
subtract([Head|Tail], Unwanted, Rest) :-
    (   memberchk(Head, Unwanted)
    ->  subtract(Tail, Unwanted, Rest)
    ;   Rest = [Head|Others],
        subtract(Tail, Unwanted, Others)
    ).

%! subset(+Part, +List): Every member of Part unifies with a member of List.
subset([], _).
subset([Head|Tail], List) :-
    memberchk(Head, List),
    subset(Tail, List).
