% A dynamic predicate is called through the runtime. The predicate that its rule names gets a
% general entry.
:- dynamic hook/1.
hook(X) :- show(X).

show(X) :- write(X).

main :- hook(a).
