% The variable in the argument of call/1 may turn out to be a cut, so the whole goal is built and
% left to run time.
:- dynamic task/1.
task(!).

main :- task(Goal), call((nl, Goal ; nl)).
