% The cut after the disjunction moves into each branch, so no choice point is ever made.
main :- get_code(C), (C > 96 ; C < 32), !, write(C), nl.
