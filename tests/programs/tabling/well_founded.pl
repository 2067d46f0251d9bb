% Well-founded negation. Random normal programs agree with a naive alternating fixpoint.

:- table p/0, q/0, r/1, win/1, self/0, unfounded/0, loop/0, a/0, b/0, c/0, cost(_, min).
:- table holds/1, any/1.
:- dynamic rule/2.

p :- tnot(q).
q :- tnot(p).

r(1) :- undefined.
r(2).
r(3) :- p, tnot(r(2)).

win(X) :- member(X-Y, [a-b, b-a, b-c, c-d, e-f, f-e]), tnot(win(Y)).

self :- tnot(self).

% Once the negation is known to fail, only a loop is left.
unfounded :- tnot(loop).
unfounded :- unfounded.
loop :- tnot(unfounded), fail.
loop :- tnot(a).
a :- tnot(b), unfounded, fail.
b :- tnot(c).
c :- tnot(a), b, fail.

cost(x, 5).
cost(x, 3) :- tnot(b).
cost(y, 4) :- tnot(c).

show(Template, Goal) :-
    findall(Template, Goal, Found), msort(Found, Sorted), \+ \+ ( numbervars(Sorted, 0, _), print(Sorted), nl ).

% A rule has positive and negative atoms, and some(N): any atom of the same remainder, through an open call.
holds(Atom) :- rule(Atom, Body), body(Body).
any(Remainder) :- holds(Atom), Atom mod 3 =:= Remainder.

body([]).
body([Literal|Literals]) :- literal(Literal), body(Literals).

literal(+Atom) :- holds(Atom).
literal(-Atom) :- tnot(holds(Atom)).
literal(some(Remainder)) :- any(Remainder).
literal(none(Remainder)) :- tnot(any(Remainder)).

% The least model in which a negation holds unless Assumed refutes it.
consequences(Assumed, Known, Model) :-
    findall(Atom, ( rule(Atom, Body), forall(member(Literal, Body), is_met(Literal, Known, Assumed)) ), Found),
    sort(Found, Next),
    ( Next == Known -> Model = Known ; consequences(Assumed, Next, Model) ).

is_met(+Atom, Known, _) :- memberchk(Atom, Known).
is_met(-Atom, _, Assumed) :- \+ memberchk(Atom, Assumed).
is_met(some(Remainder), Known, _) :- member(Atom, Known), Atom mod 3 =:= Remainder, !.
is_met(none(Remainder), _, Assumed) :- \+ is_met(some(Remainder), Assumed, _).

alternate(True0, True, Possible) :-
    consequences(True0, [], Upper),
    consequences(Upper, [], Lower),
    ( Lower == True0 -> True = Lower, Possible = Upper ; alternate(Lower, True, Possible) ).

random_literal(Size, Literal) :-
    Atom is random(Size), Remainder is Atom mod 3, Kind is random(14),
    ( Kind < 6 -> Literal = +Atom ; Kind < 12 -> Literal = -Atom ; Kind < 13 -> Literal = some(Remainder) ; Literal = none(Remainder) ).

value(Goal, Value) :- ( call_delays(Goal, Delays) -> ( Delays == true -> Value = true ; Value = undefined ) ; Value = false ).

agrees(Seed) :-
    set_random(seed(Seed)),
    retractall(rule(_, _)),
    abolish_all_tables,
    Size is 3 + random(6), Last is Size - 1, Count is Size + random(Size),
    forall(between(1, Count, _),
           ( Head is random(Size), Length is (3 + random(10)) // 4, length(Body, Length),
             maplist(random_literal(Size), Body), assertz(rule(Head, Body)) )),
    alternate([], True, Possible),
    numlist(0, Last, Atoms),
    random_permutation(Atoms, Order),
    forall(member(Atom, Order),
           (   value(holds(Atom), Value),
               ( memberchk(Atom, True) -> Value == true ; memberchk(Atom, Possible) -> Value == undefined ; Value == false )
           )),
    findall(Atom, holds(Atom), All), msort(All, Possible),
    findall(Atom, call_delays(holds(Atom), true), Certain), msort(Certain, True).

disagreeing(Count, Seeds) :- findall(Seed, ( between(1, Count, Seed), \+ agrees(Seed) ), Seeds).

main :-
    show(G-V, ( member(G, [p, q, self, unfounded, loop, a, b, c, tnot(p), tnot(b), tnot(r(3))]), value(G, V) )),
    show(X-D, call_delays(r(X), D)),
    show(X-V, ( member(X, [a, b, c, d, e]), value(win(X), V) )),
    show(D, call_delays(( p, tnot(q) ), D)),
    show(P, call_residual_program(q, P)),
    show(P, call_residual_program(r(1), P)),
    show(P, ( call_delays(win(e), D), delays_residual_program(D, P) )),
    show(X-C, answer_residual(r(X), C)),
    show(Gs, get_residual(self, Gs)),
    show(K-C, cost(K, C)),
    show(V, ( member(G, [member(z, [y]), member(y, [y]), ( p, q )]), value(not_exists(G), V) )),
    disagreeing(25, Seeds),
    print(disagreeing(Seeds)), nl.
