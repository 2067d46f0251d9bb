% Evaluation at the edges of each kind of number.

show(Expression) :-
    catch(Value is Expression, error(Value, _), true),
    print(Expression = Value), nl.

holds(Goal) :- ( Goal -> print(Goal) ; print(\+ Goal) ), nl.

main :-
    maplist(show, [
        1152921504606846975 + 1, 9223372036854775807 + 1, -9223372036854775808 - 1, 4294967296 * 4294967296,
        -(-9223372036854775808), abs(-9223372036854775808), -9223372036854775808 // -1, -9223372036854775808 mod -1,
        6 / 2, 7 / 2, 10 ** 30 / 10 ** 28, 1 / 0, 1 / 0.0, 0.0 / 0, 1r3 + 1r6, 1r2 * 2, 2 rdiv 6, 1r2 + 0.25,
        -7 // 2, -7 div 2, -7 mod 2, -7 rem 2, 7 mod -2, -(10 ** 20) div 3, -(10 ** 20) mod 7, 1 mod 0, 1.0 // 2,
        2 ** 100, 2 ** -1, 2 ^ -2, (-1) ^ -3, 0 ^ -1, 2 ** 0.5, (-8) ** 0.5, (-8) ^ 1r3, 2r3 ^ -2, 1 ** (2 ** 70),
        1 << 62, 1 << 64, -1 >> 100, -(2 ** 70) >> 68, 16 << -2, \ 5, -(2 ** 64) /\ (2 ** 65 - 1), 5 xor 3,
        msb(1000), lsb(2 ** 70), popcount(255), getbit(5, 2), msb(0), gcd(-12, 18), gcd(0, 0), lcm(4, 6),
        powm(2, 100, 1000003), min(1, 1.0), max(2, 1.5), sign(-2.5), sign(-1r2), copysign(2.0, -0.0),
        integer(2.5), round(-2.5), truncate(1.0e20), ceiling(-0.5), floor(-7r2), float_integer_part(-2.5),
        float_fractional_part(-2.5), rational(0.25), rationalize(0.1), numerator(6r4), float(10 ** 400),
        sqrt(2), sqrt(-1), exp(1000), atan2(1, 1), acos(2), 1.0e308 * 10, nexttoward(1, 2),
        sign(-0.0), float_fractional_part(-3.0), 7 ** 38 / 324250389991925724,
        roundtoward(1 / 3.0, to_positive), "a" + [0'b], foo + 1, foo(1), random(1)
    ]),
    maplist(holds, [
        1 =:= 1.0, 2 ** 64 =:= 18446744073709551616.0, 1r3 < 0.34, 10 ** 30 < inf, nan =:= nan, nan =\= nan,
        -(2 ** 70) < 3
    ]),
    catch(_ is 7 ** (2 ** 40), error(resource_error(_), _), writeln(power_refused)),
    catch(_ is 1 << (2 ** 70), error(resource_error(_), _), writeln(shift_refused)),
    set_random(seed(7)), First is random(2 ** 100),
    set_random(seed(7)), Second is random(2 ** 100),
    ( First =:= Second, First < 2 ** 100 -> writeln(repeatable) ; writeln(First/Second) ).
