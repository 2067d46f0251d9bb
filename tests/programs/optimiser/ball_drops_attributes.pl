:- initialization(main).
% The copy of a ball keeps its constraints.
main :- dif(X, a), catch(throw(ball(X)), ball(Y), true),
    ( Y = a -> writeln(constraint_lost) ; writeln(constraint_kept) ).
