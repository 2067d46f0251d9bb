% Generators made with shift/1: one counts, one walks a tree, and one filters another.

main :-
    sum(count(1, 1000000), 0, Counted),
    tree(18, Tree),
    sum(walk(Tree), 0, Walked),
    sum(multiples(3, count(1, 500000)), 0, Filtered),
    print([Counted, Walked, Filtered]), nl.

sum(Generator, Sum0, Sum) :-
    reset(Generator, yield(Value), Rest),
    (   Rest == 0
    ->  Sum = Sum0
    ;   Sum1 is Sum0 + Value,
        sum(Rest, Sum1, Sum)
    ).

count(From, To) :-
    (   From > To
    ->  true
    ;   shift(yield(From)),
        Next is From + 1,
        count(Next, To)
    ).

tree(0, leaf) :- !.
tree(Depth, node(Subtree, Depth, Subtree)) :- Below is Depth - 1, tree(Below, Subtree).

walk(leaf).
walk(node(Left, Value, Right)) :- walk(Left), shift(yield(Value)), walk(Right).

multiples(Factor, Generator) :-
    reset(Generator, yield(Value), Rest),
    (   Rest == 0
    ->  true
    ;   ( Value mod Factor =:= 0 -> shift(yield(Value)) ; true ),
        multiples(Factor, Rest)
    ).
