% Collections in the middle of recursion, backtracking and assignment change no result.

sum_down(0, []) :- !, garbage_collect.
sum_down(N, [Item|Items]) :-
    Local = local(N, Half, "text", Big),
    Half is N / 2.0,
    Big is N << 70,
    Less is N - 1,
    sum_down(Less, Items),
    Local = local(A, B, _, C),
    Item is A + B + (C >> 70).

% Old variables are bound to young terms, and unbound again.
fill([], _).
fill([Slot|Slots], Tag) :- numlist(1, 3, Numbers), Slot = Tag-Numbers, fill(Slots, Tag).

overwrite(0, _) :- !.
overwrite(N, Array) :-
    Index is N mod 3 + 1,
    setarg(Index, Array, value(N)),
    Less is N - 1,
    overwrite(Less, Array).

main :-
    sum_down(200, Items), sum_list(Items, Sum), print(Sum), nl,

    length(Slots, 4),
    garbage_collect,
    forall(member(Tag, [first, second]), ( fill(Slots, Tag), garbage_collect, last(Slots, Last), print(Last), nl )),
    ( maplist(var, Slots) -> writeln(unbound_again) ; print(Slots), nl ),

    length(Ordered, 50), msort(Ordered, Before), garbage_collect, msort(Ordered, After),
    ( Before == After -> writeln(order_kept) ; writeln(order_lost) ),

    duplicate_term(array(a, b, c), Array),
    ( overwrite(100, Array), garbage_collect, print(Array), nl, fail ; print(Array), nl ),

    findall(X-Copy, ( between(1, 3, X), numlist(1, X, Copy), garbage_collect ), Found), print(Found), nl.
