% The first clause cuts, so it leaves no choice point anyway and nothing is compared ahead.
rate(0.5, half) :- !.
rate(1.0, whole).

main :- read(X), rate(X, Name), (write(Name) ; nl).
