% A goal that is optimised away must not turn a runaway recursion into an endless loop.

main :-
    set_prolog_flag(stack_limit, 200000),
    catch(before_true, error(resource_error(_), _), writeln(before_true)),
    catch(before_fact, error(resource_error(_), _), writeln(before_fact)).

before_true :- before_true, true.

before_fact :- before_fact, fact.
fact.
