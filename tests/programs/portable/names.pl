% Atoms and predicates whose names mean something to Forth, or to the spelling of its operands.

dup(drop). dup(swap).
';;'(';').
'a" b'('(').
'\\'('%20', '%', '%+').
'line\nbreak'('').
'Case'(upper). case(lower).
'1/2'(/).

long('a long name, with spaces and 100% of the signs ( \\ " ; ) that goes on for more than one line of the output file, and then for a little more').

main :-
    forall(dup(X), writeln(X)),
    ';;'(A), 'a" b'(B), \(C, D, E), 'line\nbreak'(F), 'Case'(G), case(H), '1/2'(I), long(Long),
    writeq([A, B, C, D, E, F, G, H, I, 'é€𝄞', 'a\tb\nc', '[if]', bye, '12', "te xt", "", '\0\']), nl,
    writeln(Long), atom_length(Long, Length), writeln(Length),
    atom_codes('é€𝄞', Codes), atom_codes(Again, Codes), writeln(Codes-Again),
    msort([z, 'é', "z", 'Z', 1, f(x), [], [a], -2], Sorted), writeq(Sorted), nl.
