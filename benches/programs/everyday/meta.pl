% A meta-interpreter over clause/2 that builds proof trees, with iterative deepening.

:- dynamic route/3, move/2, sum/3, times/3, ordered/1, shuffle/2, pick/3.

main :-
    between(1, 50, Depth),
    prove(route(jugs(0, 0), jugs(4, _), Route), Depth, _),
    !,
    length(Route, Moves),
    peano(300, N),
    prove(times(N, N, _), 1000, Proof),
    size(Proof, Size),
    prove((shuffle([8, 7, 6, 5, 4, 3, 2, 1], Sorted), ordered(Sorted)), 100, _),
    print([Moves, Size, Sorted]), nl.

prove(true, _, true) :- !.
prove((A, B), Depth, (ProofA, ProofB)) :-
    !,
    prove(A, Depth, ProofA),
    prove(B, Depth, ProofB).
prove(Goal, _, given(Goal)) :-
    primitive(Goal),
    !,
    call(Goal).
prove(Goal, Depth, because(Goal, Proof)) :-
    Depth > 0,
    Less is Depth - 1,
    clause(Goal, Body),
    prove(Body, Less, Proof).

primitive(_ is _).
primitive(_ < _).
primitive(_ =< _).

size(true, 0).
size(given(_), 1).
size((A, B), Size) :- size(A, X), size(B, Y), Size is X + Y.
size(because(_, Proof), Size) :- size(Proof, Below), Size is Below + 1.

peano(0, z) :- !.
peano(N, s(P)) :- M is N - 1, peano(M, P).

route(State, State, []).
route(From, To, [Next|Route]) :- move(From, Next), route(Next, To, Route).

move(jugs(A, B), jugs(9, B)) :- A < 9.
move(jugs(A, B), jugs(A, 7)) :- B < 7.
move(jugs(A, B), jugs(0, B)) :- 0 < A.
move(jugs(A, B), jugs(A, 0)) :- 0 < B.
move(jugs(A, B), jugs(C, D)) :- Flow is min(A, 7 - B), C is A - Flow, D is B + Flow.
move(jugs(A, B), jugs(C, D)) :- Flow is min(B, 9 - A), C is A + Flow, D is B - Flow.

sum(z, N, N).
sum(s(A), B, s(C)) :- sum(A, B, C).

times(z, _, z).
times(s(A), B, C) :- times(A, B, D), sum(B, D, C).

ordered([_]).
ordered([A, B|Rest]) :- A =< B, ordered([B|Rest]).

shuffle([], []).
shuffle(List, [X|Xs]) :- pick(X, List, Rest), shuffle(Rest, Xs).

pick(X, [X|Xs], Xs).
pick(X, [Y|Xs], [Y|Ys]) :- pick(X, Xs, Ys).
