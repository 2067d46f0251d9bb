% The last call moves into both branches, so each builds its list cell and loops with no join.
signs([], []).
signs([X|Xs], Out) :- (X > 0 -> Out = [plus|Rest] ; Out = Rest), signs(Xs, Rest).

main :- signs([1, -1], Signs), write(Signs).
