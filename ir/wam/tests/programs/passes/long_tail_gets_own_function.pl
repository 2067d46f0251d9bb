% Two native functions reach the code after each disjunction. The long tail begins a shared function,
% and the short one is left to be repeated in both.
main :-
    (X = a ; X = b), write(X), nl, write(X), nl, write(X),
    (Y = c ; Y = d), write(Y), nl, nl, nl.
