% Joining lists and splitting one get a version each. The first is direct and fills its output front
% to back, and only the second makes choice points.
app([], L, L).
app([H|T], L, [H|R]) :- app(T, L, R).

main :- app([a], [b], L), app(X, Y, L), write(X-Y).
