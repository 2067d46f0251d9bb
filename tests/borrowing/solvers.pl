% The solvers for Booleans, rationals, reals and linear programs.

:- use_module(library(clpb)).
:- use_module(library(clpq), []).
:- use_module(library(clpr), []).
:- use_module(library(simplex)).

:- initialization(main, main).

main :- booleans, rationals, reals, linear_program.

show(Term) :- \+ \+ ( numbervars(Term, 0, _), print(Term), nl ).

booleans :-
    findall([A, B, C], ( sat(A # B), sat(card([2], [A, B, C])), labeling([A, B, C]) ), Solutions),
    taut(P + ~(P), Truth),
    length(Variables, 70),
    sat_count(+(Variables), Count),
    sat(X =< Y),
    copy_term(X-Y, Copy, Goals),
    show([Solutions, Truth, Count, Copy, Goals]).

rationals :-
    clpq:{X + Y = 1, 3*X - Y = 1r3},
    clpq:{A >= 2, B =< 7, A + 2*B =< 11, B >= A},
    clpq:dump([A, B], [a, b], Constraints),
    clpq:sup(A + B, Most),
    clpq:bb_inf([A, B], -A - B, Least),
    show([X, Y, Constraints, Most, Least]).

reals :-
    clpr:{Z = X*Y + 1},
    clpr:{X = 2.5},
    clpr:{Z = 11},
    show(Y).

linear_program :-
    gen_state(S0),
    constraint([2*x, y] =< 10, S0, S1),
    constraint([x, 3*y] =< 13, S1, S2),
    maximize([3*x, 4*y], S2, S),
    maplist(variable_value(S), [x, y], Values),
    transportation([5, 4], [3, 6], [[1, 4], [2, 3]], Plan),
    show(Values-Plan).
