% A global variable may hold an attributed variable, so a loop that mentions a read of one wakes goals
% and is called with no guard. Types drop the read itself, which keeps the listing short.
:- dynamic obey/0.
obey :- getenv(goal, Name), functor(Goal, Name, 2), call(Goal).

down(Key) :- atom(Key), !, nb_getval(Key, _).
down(N) :- N > 0, M is N - 1, down(M).

main :- obey, down(3).
