% A grammar for sums, with integers of any size. Its tests are in calculator.plt.
%
%     plc examples/calculator.pl && echo '2 ^ (50 + 50) - 1' | ./calculator
%     plc test examples/calculator.pl

:- use_module(library(dcg/basics)).

main :-
    read_line_to_codes(user_input, Line),
    (   Line == end_of_file
    ->  true
    ;   answer(Line),
        main
    ).

answer(Line) :-
    (   catch(calculate(Line, Value), error(evaluation_error(Cause), _), Value = Cause)
    ->  writeln(Value)
    ;   writeln("that is not a sum")
    ).

calculate(Codes, Value) :-
    phrase(sum(Expression), Codes),
    !,
    Value is Expression.

sum(Sum) --> product(First), more_terms(First, Sum).

more_terms(Left, Sum) --> "+", !, product(Right), more_terms(Left + Right, Sum).
more_terms(Left, Sum) --> "-", !, product(Right), more_terms(Left - Right, Sum).
more_terms(Sum, Sum) --> [].

product(Product) --> power(First), more_factors(First, Product).

more_factors(Left, Product) --> "*", !, power(Right), more_factors(Left * Right, Product).
more_factors(Left, Product) --> "/", !, power(Right), more_factors(Left / Right, Product).
more_factors(Product, Product) --> [].

power(Power) -->
    blanks, operand(Base), blanks,
    (   "^"
    ->  power(Exponent),
        { Power = Base ** Exponent }
    ;   { Power = Base }
    ).

operand(Sum) --> "(", !, sum(Sum), ")".
operand(Number) --> number(Number).
