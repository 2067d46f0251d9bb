% The library's loop needs no step count here, since the list is known to end.
main :- get_code(C), last([a, b, C], X), write(X).
