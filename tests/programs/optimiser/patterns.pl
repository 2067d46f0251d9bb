% Searches that have a pattern compiled in.

among(X, [X|_]).
among(X, [_|Xs]) :- among(X, Xs).

% The pattern meets two elements, so its anonymous variables link them.
twice(X, [X, X|_]).
twice(X, [_|Xs]) :- twice(X, Xs).

beside(A, B, [A, B|_]).
beside(A, B, [_|Xs]) :- beside(A, B, Xs).

% Each element that fits is unified, and the search goes on.
all_fit(_, []).
all_fit(X, [Y|Ys]) :- ( X = Y -> true ; true ), all_fit(X, Ys).

:- meta_predicate show(?, 0).
show(Template, Goal) :-
    findall(Template, Goal, Found),
    numbervars(Found, 0, _),
    print(Found), nl.

main :-
    Houses = [h(red, ann, 1), _, h(_, bob, 3), other, h(red, cy, _)],
    show(Who-Houses, among(h(red, Who, _), Houses)),
    show(X, among(p(X, X), [p(1, 2), p(3, 3), p(_, 4)])),
    show(L, ( L = [f(1), f(2), _, f(_)], twice(f(_), L) )),
    show(L, ( L = [_, _, g(b)], beside(g(a), g(_), L) )),
    show(L, ( L = [f(_), f(1), f(2), _], all_fit(f(_), L) )),
    show(V, memberchk(k(1)-V, [k(0)-a, k(_)-b, k(1)-c])),
    show(K-Rest, select(K-_, [a-1, b, c-3], Rest)),
    show(Open, ( Open = [a|_], once(among(f(_, 1), Open)) )).
