% Integer arithmetic, compiled and evaluated at run time.

compiled(A, B, [Q, R, D, M, Min, Shift, Bits]) :-
    Q is A // B, R is A rem B, D is A div B, M is A mod B, Min is min(A, B) * -abs(B),
    Shift is (A << 3) + (A >> 1), Bits is \ (A /\ B) xor (A \/ B).

show(Expression) :-
    catch(Value is Expression, error(Value, _), true),
    print(Value), nl.

main :-
    forall(( member(A, [7, -7]), member(B, [2, -2]) ), ( compiled(A, B, Values), print(Values), nl )),
    maplist(show, [6/3, 2**10, (-3)^3, 1^(-5), gcd(12, -18), sign(-4), msb(1000), max(3, 4) - -1, -(-(5)), [7] + 1,
                   1 // 0, 1 mod 0, _ + 1, foo + 1, f(1), -1 >> 70, 1000000007 * 1000000007]),
    numlist(1, 2000, Numbers),
    foldl([N, Left, Left + N]>>true, Numbers, 0, LeftDeep), show(LeftDeep),
    foldl([N, Right, N - Right]>>true, Numbers, 0, RightDeep), show(RightDeep),
    Sum = 1 + 2, ( Sum * 2 =:= 6, Sum < 4, Sum >= 3, Sum =\= 2 -> writeln(ordered) ; writeln(unordered) ),
    succ(Before, 4), plus(1, Step, 5), findall(N, between(2, 4, N), Range), print(Before-Step-Range), nl.
