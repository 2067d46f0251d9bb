% plc: --iso
% Where the standard differs from the everyday dialect.

show(Expression) :-
    catch(Value is Expression, error(Value, _), true),
    writeq(Expression = Value), nl.

main :-
    show(6 / 2), show(2 ** 3), show(2 ^ 3), show(2 ^ -1), show(1 ^ -1), show(0 ^ -1), show(0.0 ** 0), show(0 / 0),
    show(round(-2.5)), show(floor(3)), show(log(0)), show(atan2(0, 0)), show([1]),
    sort([2, 3.0, 1], Sorted), writeq(Sorted), nl,
    catch(arg(_, f(a), _), error(Unbound, _), true), writeq(Unbound), nl,
    catch(findall(_, fail, a), error(NotList, _), true), writeq(NotList), nl.
