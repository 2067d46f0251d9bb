% A closure that is compiled in cannot reach an internal built-in either.
refused(Goal) :- catch(( Goal, fail ), error(permission_error(access, private_procedure, _), _), writeln(refused)).
main :-
    refused(system:'$catch_exit'(12345678)),
    refused(findall(_, system:'$hold_signals'(true, _), _)),
    refused(maplist(system:'$choice_level', [_])).
