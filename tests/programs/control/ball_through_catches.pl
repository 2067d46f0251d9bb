% A ball passes the catchers that it does not fit, whole and with its variables still shared.

nested([], Ball) :- throw(Ball).
nested([Catcher|Inner], Ball) :-
    catch(nested(Inner, Ball), Catcher, ( write(caught_by(Catcher)), nl )).

try(Catchers, Ball) :-
    catch(nested(Catchers, Ball), Left, ( numbervars(Left, 0, _), print(left(Left)), nl )).

main :-
    numlist(1, 5, List),
    try([other, ball(_, _), error(_, _)], ball(X, X, List)),
    try([ball(1, 1, _), ball(1, 2, _), ball(_, _, [])], ball(X, X, List)),
    try([pair(Y, Y), pair(a, a)], pair(a, b)),
    try([f(1.0), f(1), f("1"), f('1')], f(1.0)),
    try([f(100000000000000000000), f(100000000000000000001)], f(100000000000000000000)),
    try([f("text"), f("texts"), f(text)], f("text")),
    try([[1, 2, 3, 4, 5], [1, 2, 3, 4, 6], [1, 2|a]], List),
    catch(catch(setup_call_cleanup(true, nested([a, b], c(List)), writeln(cleaned)), d, true), c(Got), true),
    writeln(Got).

:- initialization(main).
