% The program makes an attribute, so a binding is followed by a test for woken goals before the cut.
attr_unify_hook(_, _).

main :- put_attr(X, user, mark), (X = a -> write(yes) ; write(no)).
