% A directive that the load needs sees the clauses above it, and no others.
:- dynamic seen/1.
p(1).
:- findall(X, p(X), Xs), assertz(seen(Xs)).
:- discontiguous p/1.
p(2).
:- if(seen([1])).
:- writeln(in_place).
:- endif.
:- initialization((seen(Xs), print(Xs), nl)).
