% Nothing is left of the goals after a call that never succeeds. What it builds for them is kept alive
% all the same, so that a recursion with no base case fills the memory and is reported.
ones([1|T]) :- ones(T).

main :- ones(L), write(L).
