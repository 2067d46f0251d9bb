% plc: --stack-limit 256K
% Running out of memory is an error that the program can catch, and then go on from.

deep(N) :- M is N + 1, deep(M), print(M).
choices :- choices.
choices.
branches :- ( branches ; true ).
hoard(List) :- hoard([item|List]), print(List).
meta :- Goal =.. [',', meta, nl], call(Goal).
guarded :- catch(guarded, never, true).

survives(Goal) :-
    catch(Goal, error(resource_error(_), _), true),
    numlist(1, 1000, Numbers),
    sum_list(Numbers, Sum),
    print(Goal-Sum), nl.

main :- maplist(survives, [deep(0), choices, branches, hoard([]), meta, guarded]).
