% A small shop held in dynamic facts: joins on any argument, grouping, and updates.

:- dynamic customer/2, product/3, order/4, stock/2.

main :-
    populate,
    forall(city(_, City), report_city(City)),
    aggregate_all(count, neighbours_bought_the_same(_, _), Pairs),
    aggregate_all(count, (customer(C, _), \+ (order(_, C, P, _), product(P, tools, _))), NoTools),
    forall(order(_, _, Product, Quantity), ship(Product, Quantity)),
    aggregate_all(sum(Left), stock(_, Left), Stock),
    format("~d pairs, ~d without tools, ~d in stock~n", [Pairs, NoTools, Stock]).

city(0, oslo). city(1, lima). city(2, cairo). city(3, perth). city(4, quito). city(5, osaka).

category(0, books). category(1, food). category(2, tools). category(3, toys). category(4, music).

scatter(N, Salt, Range, Value) :-
    Value is ((N * N + Salt) * 7919 mod 1000003) mod Range.

populate :-
    forall(between(0, 19999, C),
           ( scatter(C, 1, 6, I), city(I, City), assertz(customer(C, City)) )),
    forall(between(0, 4999, P),
           ( scatter(P, 2, 5, I), category(I, Category), scatter(P, 3, 500, Price),
             assertz(product(P, Category, Price)), assertz(stock(P, 1000)) )),
    forall(between(1, 100000, O),
           ( scatter(O, 4, 20000, C), scatter(O, 500, 5000, P), scatter(O, 6, 9, Quantity),
             assertz(order(O, C, P, Quantity)) )).

report_city(City) :-
    findall(Category-Amount, sale(City, Category, Amount), Sales),
    keysort(Sales, Sorted),
    group_pairs_by_key(Sorted, Groups),
    findall(Category=Sum, (member(Category-Amounts, Groups), sum_list(Amounts, Sum)), Sums),
    format("~w: ~w~n", [City, Sums]).

sale(City, Category, Amount) :-
    customer(C, City),
    order(_, C, P, Quantity),
    product(P, Category, Price),
    Amount is Quantity * Price.

neighbours_bought_the_same(A, B) :-
    customer(A, City),
    order(_, A, P, _),
    order(_, B, P, _),
    A < B,
    customer(B, City).

ship(Product, Quantity) :-
    retract(stock(Product, Old)),
    New is Old - Quantity,
    assertz(stock(Product, New)).
