% On random graphs, tabled closure and distances agree with a naive fixpoint.

:- table left/2, right/2, double/2, indirect/2, ping/2, pong/2, distance(_, _, min).
:- dynamic edge/3.

left(X, Y) :- ( edge(X, Y, _) ; left(X, Z), edge(Z, Y, _) ).

right(X, Y) :- edge(X, Z, _), right(Z, Y).
right(X, Y) :- edge(X, Y, _).

double(X, Y) :- edge(X, Y, _).
double(X, Y) :- double(X, Z), double(Z, Y).

indirect(X, Y) :- edge(X, Z, _), onward(Z, Y).

onward(X, X).
onward(X, Y) :- indirect(X, Y).

ping(X, Y) :- edge(X, Y, _).
ping(X, Y) :- pong(X, Z), ping(Z, Y).

pong(X, Y) :- call(ping, X, Y).

distance(X, Y, D) :- edge(X, Y, D).
distance(X, Y, D) :- edge(X, Z, A), distance(Z, Y, B), D is A + B.

% Paths is the sorted list of X-Y-Distance that no further edge improves.
fixpoint(Known, Paths) :-
    findall(X-Y-D, ( edge(X, Y, D) ; member(X-Z-A, Known), edge(Z, Y, B), D is A + B ), All),
    msort(All, Sorted),
    sort(1, @<, Sorted, Best),
    ( Best == Known -> Paths = Known ; fixpoint(Best, Paths) ).

agrees(Seed) :-
    set_random(seed(Seed)),
    retractall(edge(_, _, _)),
    abolish_all_tables,
    forall(between(1, 9, _), ( X is random(6), Y is random(6), W is random(9), assertz(edge(X, Y, W)) )),
    fixpoint([], Paths),
    Start is random(6),
    forall(member(From-To, [Start-_, _-Start, _-_]),
           (   findall(From-To-D, member(From-To-D, Paths), Expected),
               same(From-To-D, distance(From, To, D), Expected),
               pairs_keys(Expected, Pairs),
               forall(member(Name, [left, right, double, indirect, ping]), same(From-To, call(Name, From, To), Pairs))
           )).

same(Template, Goal, Expected) :- findall(Template, Goal, Found), msort(Found, Expected).

main :-
    findall(Seed, ( between(1, 8, Seed), agrees(Seed) ), Seeds),
    print(agreed(Seeds)), nl.
