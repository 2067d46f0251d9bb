% The soft cut removes the else branch and keeps the choice point of the condition. Where the
% condition is a mere test it is an ordinary branch.
main :-
    get_code(C),
    (C > 0 *-> true ; nl),
    ((X = 1 ; X = 2) *-> write(X) ; write(none)).
