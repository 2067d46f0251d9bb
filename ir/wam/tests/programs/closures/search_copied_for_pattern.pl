% The search has the pattern compiled in, and is passed only its named variable. join/3 unifies just once, and is not copied.
among(X, [X|_]).
among(X, [_|Xs]) :- among(X, Xs).

join([], Ys, Ys).
join([X|Xs], Ys, [X|Zs]) :- join(Xs, Ys, Zs).

main :- nb_getval(houses, Houses), among(house(red, Owner, _), Houses), join(Houses, [Owner], All), write(All).
