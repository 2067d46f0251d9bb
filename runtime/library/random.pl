:- module(random,
          [ random/1, random/3, random_between/3, maybe/0, maybe/1, maybe/2, random_member/2,
            random_select/3, random_permutation/2, random_perm2/4, random_subseq/3,
            random_numlist/4, randseq/3, randset/3, getrand/1, setrand/1
          ]).

%! random(-Float): Float is drawn uniformly from between 0 and 1.
random(Float) :-
    Float is random_float.

%! random(+Low, +High, -Number): Number is at least Low and below High; an integer if both are.
random(Low, High, Number) :-
    must_be(number, Low),
    must_be(number, High),
    (   integer(Low),
        integer(High)
    ->  Number is Low + random(High - Low)
    ;   Number is Low + (High - Low) * random_float
    ).

%! random_between(+Low, +High, -Integer): Integer is drawn uniformly from Low to High, both included.
random_between(Low, High, Integer) :-
    (   integer(Low),
        integer(High)
    ->  Low =< High,
        Integer is Low + random(High - Low + 1)
    ;   must_be(integer, Low),
        must_be(integer, High)
    ).

%! maybe: Succeeds half of the time.
maybe :-
    random(2) =:= 0.

%! maybe(+Probability): Succeeds with Probability.
maybe(Probability) :-
    must_be(between(0.0, 1.0), Probability),
    random_float < Probability.

%! maybe(+K, +N): Succeeds K times out of N.
maybe(K, N) :-
    must_be(nonneg, N),
    must_be(between(0, N), K),
    random(N) < K.

random_index(List, Index) :-
    must_be(list, List),
    length(List, Length),
    Length > 0,
    Index is random(Length).

%! random_member(-Element, +List): Element is drawn uniformly from List.
random_member(Element, List) :-
    random_index(List, Index),
    nth0(Index, List, Element).

%! random_select(?Element, ?List, ?Rest): Takes Element from a random place in List, or puts it at one in Rest.
random_select(Element, List, Rest) :-
    (   is_list(List)
    ->  random_index(List, Index)
    ;   random_index([Element|Rest], Index)
    ),
    nth0(Index, List, Element, Rest).

%! random_permutation(?List, ?Shuffled): Shuffled has the elements of List in random order.
random_permutation(List, Shuffled) :-
    (   \+ is_list(List),
        is_list(Shuffled)
    ->  shuffle(Shuffled, List)
    ;   must_be(list, List),
        shuffle(List, Shuffled)
    ).

shuffle(List, Shuffled) :-
    map_list_to_pairs(random_key, List, Keyed),
    keysort(Keyed, Sorted),
    pairs_values(Sorted, Shuffled).

random_key(_, Key) :-
    random(Key).

%! random_perm2(?A, ?B, ?X, ?Y): X and Y are A and B in random order.
random_perm2(A, B, X, Y) :-
    (   maybe
    ->  X-Y = A-B
    ;   X-Y = B-A
    ).

%! random_subseq(+List, -Chosen, -Others): Puts each member of List in Chosen or in Others, at random.
random_subseq(List, Chosen, Others) :-
    must_be(list, List),
    partition(by_chance(0.5), List, Chosen, Others).

by_chance(Probability, _) :-
    maybe(Probability).

%! random_numlist(+Probability, +Low, +High, -List): List has each integer from Low to High with Probability.
random_numlist(Probability, Low, High, List) :-
    findall(N, ( between(Low, High, N), maybe(Probability) ), List).

%! randseq(+Count, +Max, -List): List has Count different integers from 1 to Max, in random order.
randseq(Count, Max, List) :-
    randset(Count, Max, Set),
    shuffle(Set, List).

%! randset(+Count, +Max, -Set): Set is an ordered set of Count random integers from 1 to Max.
randset(Count, Max, Set) :-
    must_be(nonneg, Count),
    Count =< Max,
    First is Max - Count + 1,
    empty_assoc(None),
    sample(First, Max, None, Chosen),
    assoc_to_keys(Chosen, Set).

% Floyd's method takes one draw for each member, however large Max is.
sample(Bound, Max, Chosen0, Chosen) :-
    (   Bound > Max
    ->  Chosen = Chosen0
    ;   random_between(1, Bound, Draw),
        (   get_assoc(Draw, Chosen0, _)
        ->  put_assoc(Bound, Chosen0, chosen, Chosen1)
        ;   put_assoc(Draw, Chosen0, chosen, Chosen1)
        ),
        Next is Bound + 1,
        sample(Next, Max, Chosen1, Chosen)
    ).

%! getrand(-State): setrand/1 continues the random numbers from State.
getrand(State) :-
    random_property(state(State)).

%! setrand(+State): Continues the random numbers from where getrand/1 gave State.
setrand(State) :-
    set_random(state(State)).
