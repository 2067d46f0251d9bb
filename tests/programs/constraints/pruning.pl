% On random domains, all_distinct/1 leaves just the values that are part of a solution, and labeling
% with min/1 gives every solution in order of cost.

:- use_module(library(clpfd)).

main :-
    set_random(seed(1)),
    forall(( member(Step, [1, 13, 1000]), between(1, 8, _) ), ( problem(Step, Sets), exact(Sets), ordered(Sets) )),
    wide,
    writeln(agreed).

problem(Step, Sets) :-
    length(Sets, 5),
    maplist(random_set(Step), Sets).

random_set(Step, Set) :-
    random_between(2, 4, Size),
    findall(Value, ( between(1, Size, _), random_between(-2, 3, Index), Value is Index * Step ), Values),
    sort(Values, Set).

solutions(Sets, Solutions) :-
    findall(Xs, ( maplist(member, Xs, Sets), sort(Xs, Set), same_length(Xs, Set) ), Solutions).

posted(Sets, Xs) :-
    maplist(among, Xs, Sets),
    all_distinct(Xs).

among(X, Set) :- transpose([Set], Rows), tuples_in([[X]], Rows).

remaining(X, Set) :- fd_dom(X, Domain), findall(Y, ( Y in Domain, indomain(Y) ), Set).

exact(Sets) :-
    solutions(Sets, Solutions),
    (   posted(Sets, Xs)
    ->  transpose(Solutions, Columns),
        maplist(sort, Columns, Supported),
        maplist(remaining, Xs, Supported)
    ;   Solutions == []
    ).

ordered(Sets) :-
    solutions(Sets, Solutions),
    findall(Cost-Xs, ( member(Xs, Solutions), Xs = [A, B, C|_], Cost is abs(A - B) - C ), Costed),
    keysort(Costed, Sorted),
    pairs_values(Sorted, Expected),
    findall(Xs, ( posted(Sets, Xs), Xs = [A, B, C|_], labeling([min(abs(A - B) - C)], Xs) ), Expected).

% More values than one word has bits: 70 variables use up 1..70 between them.
wide :-
    numlist(1, 70, Numbers),
    maplist(neighbouring, Numbers, Xs),
    Last in 1..71,
    all_distinct([Last|Xs]),
    Last == 71.

neighbouring(Number, X) :- Next is Number mod 70 + 1, X in Number \/ Next.
