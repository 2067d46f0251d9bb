% More variables in one group than a word has bits, and differences that mostly have nothing to do.

:- use_module(library(clpfd)).

apart(Starts, Gap) :- foldl(after(Gap), Starts, 0, _).
after(Gap, Start, Before, Start) :- Before + Gap #=< Start.

main :-
    length(Xs, 70), Xs ins 1..70, all_different(Xs),
    nth1(66, Xs, 5), nth1(2, Xs, 69),
    forall(member(N, [1, 64, 65, 70]), ( nth1(N, Xs, X), fd_dom(X, Domain), print(Domain), nl )),
    ( nth1(70, Xs, 69) -> writeln(accepted) ; writeln(refused) ),
    length(Starts, 4), Starts ins 0..20, apart(Starts, 3),
    Starts = [A, B, C, D], A + 9 #=< C #<==> Far, B #>= 8, D #=< 16,
    maplist(fd_dom, [Far|Starts], Before), print(Before), nl,
    forall(member(Far, [0, 1]), ( aggregate_all(count, label(Starts), Count), print(Far-Count), nl )).
