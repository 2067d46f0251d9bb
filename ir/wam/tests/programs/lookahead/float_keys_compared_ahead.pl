% No switch tells floats apart, so the later clause is compared ahead. If it cannot match, the first
% leaves no choice point.
rate(0.5, half).
rate(1.0, whole).

main :- read(X), rate(X, Name), write(Name).
