% The comparison may raise an error, so the key after it cannot be used to skip the first clause.
check(X, Key) :- X > 0, Key = a, !, write(first).
check(_, b) :- write(second).

main :- read(X), get_char(Key), check(X, Key).
