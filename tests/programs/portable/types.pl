% must_be/2 gives the same verdicts on every target, and its hook leaves the name has_type/2 free.
:- multifile error:has_type/2.
error:has_type(even, N) :- integer(N), N mod 2 =:= 0.

has_type(mine, yes).

main :-
    forall(member(Type-Term,
                  [ nonneg-a, between(1, 3)-5, between(1, inf)-5, oneof([a])-b, list(integer)-a, list(integer)-[a],
                    chars-[a], text-"a", char-ab, boolean-_, even-2, even-3, mine-yes ]),
           (   catch(( must_be(Type, Term), Verdict = holds ), error(Verdict, _), true),
               print(Verdict), nl
           )),
    ( is_of_type(even, 3) -> true ; has_type(mine, Own), print(Own), nl ).
