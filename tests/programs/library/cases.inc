% Prints every solution of case/1, with letters for variables.
main :-
    forall(case(Answer), ( numbervars(Answer, 0, _), print(Answer), nl )).

raises(Goal, raised(Formal)) :-
    catch(( Goal -> Formal = nothing ; Formal = failed ), error(Formal, _), true).

holds(Goal, Truth) :-
    ( \+ Goal -> Truth = no ; Truth = yes ).

leaves_choice(Goal, Choice) :-
    call_cleanup(Goal, Done = true),
    ( Done == true -> Choice = det ; Choice = nondet ),
    !.
