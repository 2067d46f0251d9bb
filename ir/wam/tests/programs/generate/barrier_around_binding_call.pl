% In direct style, a condition that calls code which may bind runs behind a barrier. One that calls
% a pure test needs none.
all_a([]).
all_a([a|T]) :- all_a(T).

all_bound([]).
all_bound([X|T]) :- nonvar(X), all_bound(T).

main :- read(X), (all_bound([X]) -> nl ; all_a([X]) -> write(X) ; true).
