% The flags that turn the errors of floats into values.
value(product, X, Y) :- Y is X * 1.0e308 + 1.
value(quotient, X, Y) :- Y is -X / 0.0.
value(whole, _, Y) :- Y is 1 / 0.
value(nothing, X, Y) :- Y is (X - X) / 0.0.
value(root, X, Y) :- Y is sqrt(-X), Y is nan.
value(power, X, Y) :- Y is (X - X) ** -1.
value(large, _, Y) :- Y is float(10 ** 400).
value(modulo, _, Y) :- Y is 1 mod 0.
value(loop, X, Y) :- grow(12, X, Y).
value(test, X, Y) :- ( X * 1.0e308 > 1.0e308 -> Y = above ; Y = below ).

grow(N, X, Y) :- ( N =:= 0 -> Y = X ; Square is X * X, Next is N - 1, grow(Next, Square, Y) ).

main :-
    forall(member(Flag-Value, [float_overflow-error, float_overflow-infinity, float_zero_div-infinity, float_undefined-nan]),
           (   set_prolog_flag(Flag, Value),
               findall(Y, ( clause(value(Name, _, _), _), catch(value(Name, 10.0, Y), error(evaluation_error(Y), _), true) ), Ys),
               print(Ys), nl,
               set_prolog_flag(Flag, error)
           )).
