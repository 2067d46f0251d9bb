% The program's own higher-order predicate needs no declaration. It gets one copy for each closure,
% and two calls with the same closure share theirs.
times(0, _) :- !.
times(N, Goal) :- call(Goal), M is N - 1, times(M, Goal).

main :- times(2, write(a)), times(3, nl), times(4, nl).
