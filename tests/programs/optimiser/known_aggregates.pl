% aggregate_all/3 with its kind of result and its goal compiled in, in a program that replaces arguments.

age(ann, 31).
age(bob, 27).
age(cy, 31).

show(Name, Goal, Result) :-
    ( catch(Goal, error(Error, _), true) -> ( var(Error) -> Shown = Result ; Shown = Error ) ; Shown = failed ),
    \+ \+ ( numbervars(Shown, 0, _), format("~w: ~p~n", [Name, Shown]) ).

counted(Count) :-
    Cell = count(0),
    aggregate_all(count, ( age(_, _), arg(1, Cell, N), M is N + 1, nb_setarg(1, Cell, M) ), _),
    arg(1, Cell, Count).

behind(Goal, Template, Bag) :- aggregate_all(bag(Template), _^Goal, Bag).

main :-
    show(count, aggregate_all(count, ( age(_, A1), A1 > 30 ), R1), R1),
    show(sum, aggregate_all(sum(A2 * 2), age(_, A2), R2), R2),
    show(constant, aggregate_all(sum(2), age(_, _), R3), R3),
    show(witness, aggregate_all(max(A4, N4), age(N4, A4), R4), R4),
    show(twice, aggregate_all(min(A5, A5), age(_, A5), R5), R5),
    show(tie, aggregate_all(max(X, none), member(X, [1, 1.0]), R), R),
    show(none, aggregate_all(max(A6), ( age(_, A6), A6 > 99 ), R6), R6),
    show(quantified, aggregate_all(bag(N7), A7^(user:(_^age(N7, A7))), R7), R7),
    show(set, aggregate_all(set(A8), age(_, A8), R8), R8),
    show(several, aggregate_all(r(count, max(A9)), age(_, A9), R9), R9),
    show(cut, aggregate_all(bag(N10), ( age(N10, _), ! ), R10), R10),
    show(variable_behind, behind(A11^age(N11, A11), N11, R11), R11),
    show(unbound, behind(_, x, R12), R12),
    show(counted, counted(R13), R13).
