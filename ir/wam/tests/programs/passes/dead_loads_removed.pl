% Of the four arguments of the structure, only the one that is used is fetched.
main :- read(T), nonvar(T), T = row(_, _, X, _), write(X).
