% Balanced trees: fill, search and thin out library(assoc), and a red-black tree written here.

main :-
    keys(90000, 42, Keys),
    empty_assoc(Empty),
    foldl(count_key, Keys, Empty, Counts),
    foldl(add_count(Counts), Keys, 0, Total),
    assoc_to_keys(Counts, Distinct),
    include(is_even, Distinct, Even),
    foldl(remove_key, Even, Counts, Odd),
    max_assoc(Odd, Largest, _),
    foldl(insert, Keys, leaf, Tree),
    height(Tree, Height),
    format("total ~d, largest odd key ~d, height ~d~n", [Total, Largest, Height]).

keys(0, _, []) :- !.
keys(N, Seed, [Key|Keys]) :-
    Next is (Seed * 1103515245 + 12345) mod 2147483648,
    Key is (Next >> 8) mod 100000,
    M is N - 1,
    keys(M, Next, Keys).

is_even(N) :- N mod 2 =:= 0.

count_key(Key, Counts0, Counts) :-
    (   get_assoc(Key, Counts0, Old)
    ->  New is Old + 1
    ;   New = 1
    ),
    put_assoc(Key, Counts0, New, Counts).

add_count(Counts, Key, Sum0, Sum) :-
    get_assoc(Key, Counts, Count),
    Sum is Sum0 + Count.

remove_key(Key, Counts0, Counts) :-
    del_assoc(Key, Counts0, _, Counts).

insert(Key, Tree0, node(black, Left, Root, Right)) :-
    descend(Tree0, Key, node(_, Left, Root, Right)).

descend(leaf, Key, node(red, leaf, Key, leaf)).
descend(node(Colour, Left, Here, Right), Key, Tree) :-
    compare(Order, Key, Here),
    descend(Order, Colour, Left, Here, Right, Key, Tree).

descend(=, Colour, Left, Here, Right, _, node(Colour, Left, Here, Right)).
descend(<, Colour, Left0, Here, Right, Key, Tree) :-
    descend(Left0, Key, Left),
    balance(Colour, Left, Here, Right, Tree).
descend(>, Colour, Left, Here, Right0, Key, Tree) :-
    descend(Right0, Key, Right),
    balance(Colour, Left, Here, Right, Tree).

balance(black, Left, Key, Right, node(red, node(black, A, X, B), Y, node(black, C, Z, D))) :-
    two_reds(Left, Key, Right, A, X, B, Y, C, Z, D),
    !.
balance(Colour, Left, Key, Right, node(Colour, Left, Key, Right)).

two_reds(node(red, node(red, A, X, B), Y, C), Z, D, A, X, B, Y, C, Z, D).
two_reds(node(red, A, X, node(red, B, Y, C)), Z, D, A, X, B, Y, C, Z, D).
two_reds(A, X, node(red, node(red, B, Y, C), Z, D), A, X, B, Y, C, Z, D).
two_reds(A, X, node(red, B, Y, node(red, C, Z, D)), A, X, B, Y, C, Z, D).

height(leaf, 0).
height(node(_, Left, _, Right), Height) :-
    height(Left, L),
    height(Right, R),
    Height is max(L, R) + 1.
