% The last clause matches anything, so looking ahead could save no choice point and is not done.
rate(0.5, half).
rate(_, other).

main :- read(X), rate(X, Name), write(Name).
