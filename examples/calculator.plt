:- begin_tests(calculator).

test(products_bind_tighter, Value == 7) :- calculate(`1 + 2 * 3`, Value).
test(differences_group_left, Value == 5) :- calculate(`10 - 3 - 2`, Value).
test(powers_group_right, Value == 512) :- calculate(`2 ^ 3 ^ 2`, Value).
test(open_bracket, fail) :- calculate(`(1 + 2`, _).
test(division_by_zero, error(evaluation_error(zero_divisor))) :- calculate(`1 / 0`, _).

:- end_tests(calculator).
