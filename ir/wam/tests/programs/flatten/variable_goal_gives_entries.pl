% A variable goal is left to call/1, and the predicate that is named as data gets a general entry.
:- dynamic task/1.
task(greet).

greet :- write(hello).

main :- task(Goal), call(Goal).
