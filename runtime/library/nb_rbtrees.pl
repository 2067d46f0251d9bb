:- module(nb_rbtrees, [nb_rb_insert/3, nb_rb_get_node/3, nb_rb_node_value/2, nb_rb_set_node_value/2]).

% Changes to the trees of library(rbtrees) that backtracking leaves alone. Nodes are relinked and
% never rebuilt, so one that the program holds stays in its tree.

:- loops([find(@,?,?), (insert_at(@,?,?,?), descend(@,?,?,?))]).

%! nb_rb_insert(+Tree, +Key, +Value): Gives a copy of Key a copy of Value in Tree, for good.
nb_rb_insert(Tree, Key, Value) :-
    want_tree(Tree),
    insert_at(Tree, 1, Key, Value),
    arg(1, Tree, Root),
    nb_linkarg(1, Root, black).

want_tree(Tree) :-
    must_be(nonvar, Tree),
    ( Tree = rb(_) -> true ; type_error(rbtree, Tree) ).

% The subtree is the argument of Holder at Slot.
insert_at(Holder, Slot, Key, Value) :-
    arg(Slot, Holder, Node),
    (   Node == nil
    ->  nb_setarg(Slot, Holder, n(red, nil, Key, Value, nil))
    ;   descend(Node, Key, Value, Side),
        rebalance(Side, Node, Holder, Slot)
    ).

descend(Node, Key, Value, Side) :-
    arg(3, Node, Own),
    compare(Order, Key, Own),
    (   side(Order, Side)
    ->  insert_at(Node, Side, Key, Value)
    ;   Side = none,
        nb_setarg(4, Node, Value)
    ).

side(<, 2).
side(>, 5).

% Under a black node, two red ones in a row make way for a red one with two black children.
rebalance(Side, Node, Holder, Slot) :-
    (   Side \== none,
        arg(1, Node, black),
        red_child(Node, Side, Child),
        member(Next, [2, 5]),
        red_child(Child, Next, Grandchild)
    ->  (   Next == Side
        ->  nb_linkarg(1, Grandchild, black)
        ;   nb_linkarg(1, Child, black),
            rotate(Node, Side, Next)
        ),
        rotate(Holder, Slot, Side)
    ;   true
    ).

red_child(Node, Side, Child) :-
    arg(Side, Node, Child),
    Child = n(red, _, _, _, _).

% Lifts the child on Side above the node that Holder has at Slot.
rotate(Holder, Slot, Side) :-
    Other is 7 - Side,
    arg(Slot, Holder, Node),
    arg(Side, Node, Child),
    arg(Other, Child, Inner),
    nb_linkarg(Side, Node, Inner),
    nb_linkarg(Other, Child, Node),
    nb_linkarg(Slot, Holder, Child).

%! nb_rb_get_node(+Tree, +Key, -Node): Node is the node of Tree that has Key.
nb_rb_get_node(Tree, Key, Node) :-
    want_tree(Tree),
    arg(1, Tree, Root),
    find(Root, Key, Node).

find(Node, Key, Found) :-
    Node = n(_, _, Own, _, _),
    compare(Order, Key, Own),
    (   side(Order, Side)
    ->  arg(Side, Node, Child),
        find(Child, Key, Found)
    ;   Found = Node
    ).

%! nb_rb_node_value(+Node, -Value): Value is that of Node.
nb_rb_node_value(Node, Value) :- arg(4, Node, Value).

%! nb_rb_set_node_value(+Node, +Value): Gives Node a copy of Value, for good.
nb_rb_set_node_value(Node, Value) :- nb_setarg(4, Node, Value).
