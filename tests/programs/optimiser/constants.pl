% Switches on many keys, and constants that are more than a word, in heads and in tests.

main :-
    Big is 2 ** 70, Float is 3 / 2.0, string_concat("te", "xt", Text), Third is 1 rdiv 3,
    length(Codes, 300), maplist(=(0'x), Codes), string_codes(Long, Codes),
    forall(member(Term, [Big, Float, Text, Long, Third, 1, 1.0, -0.0, 0.0, 4096, 8192, 7, [], [a], f(1.5), f(x, y), k, _]),
           ( findall(Name, named(Term, Name), Names), findall(Test, passes(Term, Test), Tests), print(Names-Tests), nl )).

named(1180591620717411303424, big).
named(1.5, float).
named("text", string).
named(1, one).
named(1.0, float_one).
named(0.0, zero).
named(1024, kilo).
named(_, anything).
named(2048, two_kilo).
named(4096, four_kilo).
named(8192, eight_kilo).
named(16384, sixteen_kilo).
named([_|_], cons).
named(f(1.5), structure).
named(f(_, _), pair).
named(k, atom).

passes(X, integer) :- integer(X).
passes(X, rational) :- rational(X).
passes(X, float) :- float(X).
passes(X, number) :- number(X).
passes(X, string) :- string(X).
passes(X, atomic) :- atomic(X).
passes(X, compound) :- compound(X).
passes(X, text) :- X == "text".
passes(X, early) :- X @< 2.
