% Expanding or declaring a term without end is an error.

refuses(Goal) :-
    catch(Goal, error(domain_error(Domain, _), _), true),
    writeln(Domain).

main :-
    Body = (true, Body),
    refuses(expand_goal(Body, _)),
    refuses(expand_term((head :- Body), _)),
    refuses(expand_term((head --> Body), _)),
    Specs = (p/1, Specs),
    refuses(table(Specs)).
