% Passing one guard rules out the others, be they type tests or comparisons, so these clauses need
% no cut to run in direct style.
count(N) :- var(N).
count(N) :- integer(N), N =< 0.
count(N) :- integer(N), N > 0, M is N - 1, count(M).

main :- read(N), count(N).
