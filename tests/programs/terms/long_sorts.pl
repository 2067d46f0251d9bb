% Long lists are sorted by numbers that stand for their keys. They must agree with compare/3.

value(integer, I, V) :- V is I * 37 mod 23 - 11.
value(float, I, V) :- V is (I * 37 mod 23 - 11) / 4.0.
value(zeros, I, V) :- ( I mod 3 =:= 0 -> V = 0.0 ; V = -0.0 ).
value(atom, I, V) :- N is I * 37 mod 23, atomic_list_concat([a_long_shared_start_, N, '_and_a_long_end_', I], V).
value(short, I, V) :- N is I mod 4, sub_atom('é\0\b', 0, N, _, V).
value(string, I, V) :- N is I * 37 mod 23, number_string(N, V).
value(mixed, I, V) :- Kind is I mod 4, nth0(Kind, [integer, float, atom, string], Name), value(Name, I, V).
value(huge, I, V) :- ( I mod 2 =:= 0 -> value(string, I, V) ; V is 1 << (70 + I mod 5) ).

shape(V, _, V).
shape(V, I, f([V|I], x)).
shape(V, I, T) :- ( I =:= 30 -> T = e(V, I) ; T = f(V, I) ).

is_sorted(Sorted) :-
    \+ ( nextto(A-I, B-J, Sorted), ( A @> B ; A == B, I > J ) ).

main :-
    forall(member(Kind, [integer, float, zeros, atom, short, string, mixed, huge]),
           ( findall(Outcome,
                     ( clause(shape(V, I, Key), Make),
                       findall(Key-N, ( between(1, 40, N), I is 41 - N, value(Kind, N, V), Make ), Pairs),
                       keysort(Pairs, Sorted),
                       ( is_sorted(Sorted), length(Sorted, 40) -> Outcome = ok ; Outcome = Sorted )
                     ),
                     Outcomes),
             print(Kind-Outcomes), nl
           )).
