:- use_module(library(clpfd)).
main :-
    X #< Y, [X, Y] ins 1..3, recorda(pair, X-Y),
    recorded(pair, A-B), findall(A-B, label([A, B]), Pairs), print(Pairs), nl,
    get_attrs(X, Attributes), del_attrs(X), put_attrs(X, Attributes), fd_dom(X, Domain), print(Domain), nl.
