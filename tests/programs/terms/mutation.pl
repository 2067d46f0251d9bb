% Assignment to arguments and global variables, with and without backtracking.

main :-
    duplicate_term(cell(0), Cell),
    ( setarg(1, Cell, changed), print(Cell), nl, fail ; print(Cell), nl ),
    forall(between(1, 300, N), ( arg(1, Cell, Old), New is Old + N / 2.0, nb_setarg(1, Cell, New) )),
    print(Cell), nl,
    ( numlist(1, 5, List), nb_setarg(1, Cell, kept(List, "text")), fail ; numlist(6, 50, _), print(Cell), nl ),
    ( duplicate_term([1, 2, 3], Linked), nb_linkarg(1, Cell, Linked), fail ; numlist(6, 50, _), print(Cell), nl ),
    copy_term(Cell-_, Shared-_),
    duplicate_term(Cell, Separate),
    setarg(1, Cell, last),
    print(Shared/Separate), nl,

    nb_setval(total, sum(0)),
    forall(between(1, 100, N), ( nb_getval(total, Sum), arg(1, Sum, S), T is S + N, nb_setarg(1, Sum, T) )),
    nb_getval(total, Total), print(Total), nl,
    b_setval(scope, outer),
    ( b_setval(scope, inner(_)), garbage_collect, b_getval(scope, inner(x)), fail ; b_getval(scope, Scope) ),
    print(Scope), nl,
    catch(nb_getval(missing, _), error(Error, _), ( print(Error), nl )),
    flag(count, First, First + 2), flag(count, Second, done), flag(count, Third, Third),
    print([First, Second, Third]), nl.
