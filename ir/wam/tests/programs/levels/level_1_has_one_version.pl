% plc: -O 1
% Closures, inlining, types and direct style are on. There are no versions, so the output is passed
% as an unknown term.
double(X, Y) :- Y is 2 * X.

main :- maplist(double, [1, 2], Ys), write(Ys).
