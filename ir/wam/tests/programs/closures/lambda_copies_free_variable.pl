% A lambda works on a copy of a variable that it has in common with its clause. The copy is made at
% run time, unless the value turns out to be atomic.
main :- read(T), maplist([X]>>write(X-T), [1, 2]).
