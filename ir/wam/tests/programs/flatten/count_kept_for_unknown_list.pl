% A term that is read is not known to be a list, so the library's loop counts its steps and now and
% then looks ahead for a cycle.
main :- read(L), last(L, X), write(X).
