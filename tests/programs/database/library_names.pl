% A program may take the name of a library module or predicate, and the library goes on working.
:- module(lists, [main/0]).

add_all(mine, mine, mine).

main :-
    sum_list([1, 2], Sum), reverse([a, b], Reversed), add_all(Own, _, _),
    assertz(subtract(a, b, c)), subtract(A, B, C),
    print(Sum-Reversed-Own-[A, B, C]), nl.
