% maplist/3 is copied for add/1. The copy takes the captured number in place of the closure, and has
% the addition inline.
add(N, X, Y) :- Y is X + N.

main :- get_code(N), maplist(add(N), [1, 2, 3], Ys), write(Ys).
