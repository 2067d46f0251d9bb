% phrase/2 of a plain non-terminal is a call of it. Nothing translates a grammar body at run time.
as --> [].
as --> [a], as.

main :- phrase(as, [a, a]).
