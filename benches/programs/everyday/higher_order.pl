% List pipelines with maplist, foldl, include, partition and lambdas, and a matrix product.

:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(yall)).

main :-
    numlist(1, 2000, Numbers),
    numlist(1, 400, Rounds),
    foldl(pipeline(Numbers), Rounds, 0, Total),
    matrix(100, Matrix),
    product(Matrix, Matrix, Square),
    maplist(sum_list, Square, Sums),
    max_list(Sums, Largest),
    format("~d ~d~n", [Total, Largest]).

pipeline(Numbers, Round, Total0, Total) :-
    maplist(scale(Round), Numbers, Scaled),
    include(divisible_by(3), Scaled, Kept),
    partition(>(500), Kept, Small, Large),
    maplist([X, Y]>>(Y is X * X), Small, Squares),
    exclude(divisible_by(2), Large, Odd),
    append(Squares, Odd, Both),
    foldl([V, S0, S]>>(S is S0 + V), Both, Total0, Total).

scale(Factor, X, Y) :- Y is X * Factor mod 1009.

divisible_by(D, X) :- X mod D =:= 0.

matrix(Size, Rows) :-
    numlist(1, Size, Indexes),
    findall(Row, (member(I, Indexes), maplist(scale(I), Indexes, Row)), Rows).

product(A, B, Product) :-
    columns(B, Columns),
    maplist(row_times(Columns), A, Product).

row_times(Columns, Row, Result) :- maplist(dot(Row), Columns, Result).

dot(Xs, Ys, Sum) :- foldl(multiply_add, Xs, Ys, 0, Sum).

multiply_add(X, Y, Sum0, Sum) :- Sum is Sum0 + X * Y.

columns(Rows, []) :- maplist(==([]), Rows), !.
columns(Rows, [Heads|Columns]) :-
    maplist(head_tail, Rows, Heads, Tails),
    columns(Tails, Columns).

head_tail([Head|Tail], Head, Tail).
