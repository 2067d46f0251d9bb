:- module(sort, [predsort/3, locale_sort/2]).

:- meta_predicate predsort(3, +, -).

%! predsort(:Compare, +List, -Sorted): Sorts by call(Compare, Order, A, B), keeping one of the elements that compare as =.
predsort(Compare, List, Sorted) :-
    must_be(list, List),
    length(List, Length),
    (   Length < 2
    ->  Sorted = List
    ;   sort_front(Length, List, Compare, _, Result)
    ->  Sorted = Result
    ).

sort_front(Length, List, Compare, Rest, Sorted) :-
    (   Length =:= 1
    ->  List = [Only|Rest],
        Sorted = [Only]
    ;   Half is Length >> 1,
        Other is Length - Half,
        sort_front(Half, List, Compare, Middle, Front),
        sort_front(Other, Middle, Compare, Rest, Back),
        merge(Front, Back, Compare, Sorted)
    ).

merge(Xs, Ys, Compare, Merged) :-
    (   Xs = [X|MoreXs],
        Ys = [Y|MoreYs]
    ->  call(Compare, Order, X, Y),
        (   Order = (<)
        ->  Merged = [X|Rest],
            merge(MoreXs, Ys, Compare, Rest)
        ;   Order = (>)
        ->  Merged = [Y|Rest],
            merge(Xs, MoreYs, Compare, Rest)
        ;   Order = (=),
            Merged = [X|Rest],
            merge(MoreXs, MoreYs, Compare, Rest)
        )
    ;   Xs == []
    ->  Merged = Ys
    ;   Merged = Xs
    ).

%! locale_sort(+Texts, -Sorted): Sorts by collation_key/2, and keeps duplicates.
locale_sort(Texts, Sorted) :-
    map_list_to_pairs(collation_key, Texts, Pairs),
    keysort(Pairs, InOrder),
    pairs_values(InOrder, Sorted).
