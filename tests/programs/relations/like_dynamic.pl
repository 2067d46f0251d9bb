% The same changes and calls on a relation and on a dynamic predicate give the same answers.
:- dynamic memory/3.
:- createdb(capital).

capital(virginia, richmond).
capital('North Carolina', raleigh).

main :-
    createdb(disk, yyn),
    forall(scenario(Name, Relation, Template, Goal),
           (   findall(Template, (Relation = memory, Goal), Expected),
               findall(Template, (Relation = disk, Goal), Found),
               length(Found, Count),
               ( Found =@= Expected -> Verdict = same ; Verdict = Found-Expected ),
               format("~w: ~d, ~q~n", [Name, Count, Verdict])
           )),
    asserta(capital(maryland, annapolis)),
    listing(capital),
    transactions,
    forall(member(Goal, [assertz((disk(_, _, _) :- fail)), createdb(memory), createdb(disk, yyy), createdb(a, q)]),
           catch(Goal, error(Error, _), (print(Error), nl))),
    abolish(disk/3),
    ( current_predicate(disk/3) -> true ; writeln(abolished) ).

scenario(fill, R, x, (between(1, 60, N), K is N mod 3, fact(R, K, N, f(N), F), assertz(F))).
scenario(terms, R, x, (member(T, [_, g(_), g(1), "text", 1.0, -0.0, 123456789012345678901234567890, 1r3, [a|b], 'é']),
                       fact(R, T, T, T, F), asserta(F))).
scenario(all, R, F, (fact(R, _, _, _, G), G, G =.. [_|F])).
scenario(by_each, R, A-B-C, (member(A-B-C, [1-_-_, _-7-_, 1-7-_, _-_-f(9), g(1)-_-_, g(_)-_-_, "text"-_-_, none-_-_, 1r3-_-_]),
                             call(R, A, B, C))).
scenario(sees_erased, R, N, (call(R, 2, N, _), fact(R, 2, _, f(_), F), retractall(F))).
scenario(ignores_added, R, N, (call(R, 0, N, _), fact(R, 0, new, new, F), assertz(F))).
scenario(retract, R, N, (fact(R, 1, N, _, F), retract(F))).
scenario(references, R, N, (fact(R, 0, 3, _, F), clause(F, true, Ref), clause(H, true, Ref), erase(Ref), arg(3, H, N))).
scenario(count, R, N, (fact(R, _, _, _, F), predicate_property(F, number_of_clauses(N)))).

fact(Relation, A, B, C, Fact) :- Fact =.. [Relation, A, B, C].

transactions :-
    \+ db_transaction((retractall(capital(_, _)), createdb(scratch/1), fail)),
    catch(db_transaction((assertz(capital(a, b)), throw(undo))), undo, true),
    db_transaction(retract(capital(virginia, _))),
    findall(State, capital(State, _), States), print(States), nl,
    findall(A, current_predicate(scratch/A), Arities), print(Arities), nl.
