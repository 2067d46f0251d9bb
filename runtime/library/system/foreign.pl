% The body of a predicate that a Rust host defines, over builtins/foreign.rs.

'$foreign'(Number, Goal) :-
    '$foreign_call'(Number, Goal, Outcome),
    (   Outcome == true
    ->  true
    ;   '$hold_signals'(true, Held),
        Goal =.. [_|Arguments],
        '$undo_after'(Held, '$foreign_solution'(Outcome, Arguments), '$drop_generator'(Outcome))
    ).

'$drop_generator'(Generator) :- '$foreign_close'(Generator).

'$foreign_solution'(Generator, Arguments) :-
    '$foreign_next'(Generator, Solution),
    (   Arguments = Solution
    ;   '$foreign_solution'(Generator, Arguments)
    ).
