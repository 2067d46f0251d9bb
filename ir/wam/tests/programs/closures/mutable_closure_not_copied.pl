% With setarg/3 about, a closure that is also data has to stay one term, so it is left to call/1.
changed(Goal) :- setarg(1, Goal, b), call(Goal).

show(_).

main :- changed(show(a)).
