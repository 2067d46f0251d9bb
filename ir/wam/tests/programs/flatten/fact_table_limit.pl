% A table of 64 facts is compiled, and types leave only its first fact. One of 65 is left to the hash
% indexes of the runtime.
term_expansion(facts(P, N), Fs) :- findall(F, ((I = key ; between(2, N, I)), F =.. [P, I]), Fs).

facts(small, 64).
facts(large, 65).

main :- small(key), large(key).
