% Big integers: digits of pi, a factorial, Fibonacci numbers, and Mersenne primes.

main :-
    pi_digits(3000, Digits),
    sum_list(Digits, PiSum),
    numlist(1, 20000, Factors),
    foldl(multiply, Factors, 1, Factorial),
    digit_sum(Factorial, FactorialSum),
    fibonacci(150000, 0, 1, Fibonacci),
    digit_sum(Fibonacci, FibonacciSum),
    findall(P, (between(3, 1300, P), is_mersenne_exponent(P)), Exponents),
    print([PiSum, FactorialSum, FibonacciSum, Exponents]), nl.

% A spigot: Q, R and T hold the interval that pi is known to lie in.
pi_digits(Count, Digits) :- spigot(Count, 1, 0, 1, 1, Digits).

spigot(0, _, _, _, _, []) :- !.
spigot(Count, Q, R, T, K, Digits) :-
    Digit is (3 * Q + R) // T,
    (   Digit =:= (4 * Q + R) // T
    ->  Digits = [Digit|Rest],
        Q1 is 10 * Q,
        R1 is 10 * (R - Digit * T),
        Left is Count - 1,
        spigot(Left, Q1, R1, T, K, Rest)
    ;   Q1 is Q * K,
        R1 is (2 * Q + R) * (2 * K + 1),
        T1 is T * (2 * K + 1),
        K1 is K + 1,
        spigot(Count, Q1, R1, T1, K1, Digits)
    ).

multiply(X, Y, Z) :- Z is X * Y.

fibonacci(0, A, _, A) :- !.
fibonacci(N, A, B, F) :-
    C is A + B,
    M is N - 1,
    fibonacci(M, B, C, F).

digit_sum(N, Sum) :-
    number_codes(N, Codes),
    sum_list(Codes, Raw),
    length(Codes, Length),
    Sum is Raw - Length * 0'0.

is_mersenne_exponent(P) :-
    Candidate is 2 ** P - 1,
    Steps is P - 2,
    lucas_lehmer(Steps, 4, Candidate).

lucas_lehmer(0, S, _) :- !, S =:= 0.
lucas_lehmer(N, S, Modulus) :-
    Next is (S * S - 2) mod Modulus,
    M is N - 1,
    lucas_lehmer(M, Next, Modulus).
