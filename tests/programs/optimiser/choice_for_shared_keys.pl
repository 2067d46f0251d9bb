% The last clause that fits leaves no choice point, also where all clauses have the same keys on the way to their own.

rule(sign(head(1), body), a).
rule(sign(head(2), body), b).
rule(sign(head(3), body), c).
rule(sign(head(4), body), d).
rule(sign(head(5), body), e).
rule(sign(head(6), body), f).
rule(sign(head(7), body), g).
rule(sign(head(8), body), h).
rule(sign(head(9), body), i).
rule(sign(head(1), body), j).

solutions(Sign) :-
    forall(( call_cleanup(rule(Sign, Name), Last = last), ( var(Last) -> Last = more ; true ) ), format("~w-~w ", [Name, Last])),
    nl.

main :-
    solutions(sign(head(1), _)),
    solutions(sign(head(1), other)),
    solutions(sign(_, body)).
