% The clause puts together the term that it has just matched, so that term is used and none is built.
main :- read(T), nonvar(T), T = pair(A, B), write(pair(A, B)).
