% Both guards hold for zero, so the first clause has to leave a choice point.
count(N) :- N =< 0.
count(N) :- N >= 0, M is N - 1, count(M).

main :- get_code(N), count(N).
