:- module(floats, [bounded_number/3, float_parts/4]).

% The neighbours and the parts of floats.

:- built_ins([bounded_number/3, float_parts/4]).

%! bounded_number(?Low, ?High, +Number): Number lies strictly between Low and High. Unbound, they become its nearest neighbours.
bounded_number(Low, High, Number) :-
    must_be(number, Number),
    (   var(Low), var(High)
    ->  (   integer(Number)
        ->  Low is Number - 1,
            High is Number + 1
        ;   is_finite(Number),
            current_prolog_flag(float_max, Largest),
            Low is nexttoward(Number, -Largest),
            High is nexttoward(Number, Largest)
        )
    ;   Low < Number,
        Number < High
    ).

is_finite(Number) :-
    \+ ( float(Number), float_class(Number, Class), memberchk(Class, [nan, infinite]) ).

%! float_parts(+Float, ?Mantissa, ?Base, ?Exponent): Float is Mantissa * Base ** Exponent, where Base is 2 and Mantissa is from 0.5 up to 1.
float_parts(Float, Mantissa, 2, Exponent) :-
    must_be(float, Float),
    (   is_finite(Float),
        Float =\= 0
    ->  Exact is rational(Float),
        Power is msb(abs(numerator(Exact))) - msb(denominator(Exact)) + 1,
        Fraction is float((Exact * (1 << max(0, -Power))) rdiv (1 << max(0, Power))),
        Mantissa-Exponent = Fraction-Power
    ;   Mantissa-Exponent = Float-0
    ).
