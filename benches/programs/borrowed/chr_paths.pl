% Constraint Handling Rules: shortest paths between all the nodes of a graph, and a cycle of inequalities.

:- use_module(library(chr)).
:- chr_option(debug, off).
:- chr_option(optimize, full).

:- chr_constraint edge(+int, +int, +int), path(+int, +int, +int), total(+int), leq/2.

path(X, Y, Short) \ path(X, Y, Long) <=> Short =< Long | true.
edge(X, Y, Length) ==> path(X, Y, Length).
edge(X, Y, First), path(Y, Z, Rest) ==> X \== Z | Length is First + Rest, path(X, Z, Length).
total(Sum0), path(_, _, Length) <=> Sum is Sum0 + Length, total(Sum).

leq(X, X) <=> true.
leq(X, Y), leq(Y, X) <=> X = Y.
leq(X, Y) \ leq(X, Y) <=> true.
leq(X, Y), leq(Y, Z) ==> leq(X, Z).

main :-
    edges(0, 70),
    total(0),
    find_chr_constraint(total(Sum)),
    length([First|Others], 40),
    foldl(follows, Others, First, Last),
    leq(Last, First),
    term_variables([First|Others], Distinct),
    length(Distinct, Count),
    writeln(Sum-Count).

edges(Size, Size) :- !.
edges(Node, Size) :-
    Next is Node + 1,
    maplist(edge_from(Node, Size), [1, 7, 13]),
    edges(Next, Size).

edge_from(Node, Size, Step) :-
    Target is (Node*Step + 1) mod Size,
    Length is (Node*31 + Step*17) mod 23 + 1,
    edge(Node, Target, Length).

follows(Next, Previous, Next) :- leq(Previous, Next).
