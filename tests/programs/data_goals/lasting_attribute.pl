:- initialization(main).
% A goal from text leaves a frozen variable in a term for good, and backtracking leads to compiled code.
% If that code holds the term, the goal wakes or the assignment is refused. It is never ignored.
pick(_, first).
pick(T, second) :- arg(1, T, 1).

freeze_into(T) :- term_to_atom(T-Goal, 'T-(freeze(X, fail), nb_setarg(1, T, X))'), call(Goal).

main :-
    Held = f(0), Apart = f(0),
    (   pick(Held, Which),
        (   Which == first
        ->  freeze_into(Apart), writeln(assigned),
            catch(freeze_into(Held), error(permission_error(use, feature, coroutines), _), true),
            fail
        ;   writeln(ignored)
        )
    ;   ( arg(1, Apart, 1) -> writeln(ignored) ; writeln(woken) )
    ).
