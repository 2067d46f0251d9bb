% Built-ins that only need their caller's module have no modes.
main :-
    forall(member(Goal, [write_term(_, _), write_term(_, _, _), abolish(_), current_predicate(_), clause(_, _), findall(_, _, _)]),
           (   functor(Goal, Name, Arity),
               ( predicate_property(Goal, meta_predicate(Modes)) -> true ; Modes = none ),
               ( predicate_property(Goal, transparent) -> Transparent = transparent ; Transparent = plain ),
               format("~q ~q ~w~n", [Name/Arity, Modes, Transparent])
           )).
