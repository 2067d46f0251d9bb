% A term that is changed in place is never a shared constant, and is never built late.

main :-
    forall(between(1, 2, _), ( counter(C), bump(C), bump(C), print(C), nl )),
    State = count(0), ( between(1, 3, _), bump(State), fail ; print(State), nl ),
    Seen = count(0), maplist(note(Seen), [a, b]), print(Seen), nl,
    Box = box(_), setarg(1, Box, new), Box = box(Now), print(Now), nl,
    List = [1, 2], ( setarg(2, List, _), \+ is_list(List), print(open), nl, fail ; print(List), nl ),
    findall(Term, ( retried(Term), bump(Term) ), Terms), print(Terms), nl,
    tally(count(0), Tally), print(Tally), nl,
    replaced,
    later.

counter(count(0)).
bump(Counter) :- arg(1, Counter, N), M is N + 1, nb_setarg(1, Counter, M).
note(Counter, _) :- bump(Counter).
retried(count(0)) :- between(1, 3, _).

tally(State, N) :- State = count(_), ( member(_, [a, b, c]), bump(State), fail ; State = count(N) ).

replaced :-
    functor(Term, f, 1), arg(1, Term, X), atom_length(abc, X), setarg(1, Term, foo(bar)),
    arg(1, Term, Y), ( integer(X), X == Y -> print(integer(Y)) ; print(Y) ), nl.

next(State, N) :- State = count(M), ( N = M ; State = count(N) ).

later :-
    State = count(0), findall(N, ( next(State, N), bump(State) ), Ns), print(Ns), nl,
    catch(( A = c(Ns), B = c(Ns), setarg(1, A, changed), print(A-B), nl ), _, true).
