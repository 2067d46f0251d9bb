% What the hosts in Rust and C call.

add(X, Y, Sum) :- Sum is X + Y.

name_length(Name, Length) :- atom_length(Name, Length).

% Keeps a list live while it makes quadratic garbage.
churn(Count, Sum) :- shuffle(Count, [], List), sum_list(List, Sum).

shuffle(0, List, List) :- !.
shuffle(N, List0, List) :- reverse([N|List0], List1), M is N - 1, shuffle(M, List1, List).
