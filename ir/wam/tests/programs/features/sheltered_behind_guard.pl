% A goal with any name may bring in coroutines, so main/0 wakes goals. The loop gives no other code a
% turn and has no wake points, but is entered only while there are no attributes.
:- dynamic obey/0.
obey :- getenv(goal, Name), functor(Goal, Name, 2), call(Goal).

fill([]).
fill([a|T]) :- fill(T).

main :- obey, fill([_, _]).
