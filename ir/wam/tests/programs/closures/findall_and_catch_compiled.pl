% The goals of findall/3 and catch/3 are compiled into copies of them, so there is no call/1. The copy
% of catch/3 looks at choice points, and so is not inlined.
main :- findall(X, (X = a ; X = b), Xs), catch(write(Xs), _, nl).
