% Cut, branches and negation, each compiled, asserted and called as a term.

:- dynamic asserted/1.

n(1). n(2). n(3).

case(1, X) :- n(X), !.
case(2, X) :- ( n(X), X > 1, ! ; X = none ).
case(3, X) :- ( n(X), X > 1 -> true ; X = none ).
case(4, X) :- ( n(X), !, X > 1 -> true ; X = none ).
case(5, X) :- ( n(X) *-> X > 1 ; X = none ).
case(6, X) :- ( fail *-> true ; n(X) ).
case(7, X) :- ( n(X), ! *-> true ; X = none ).
case(8, X-Y) :- n(X), ( n(Y) *-> Y > 1, ! ; true ).
case(9, X) :- n(X), \+ ( n(Y), !, Y = X ).
case(10, X) :- n(X), call(!).
case(11, X) :- G = ( n(X), ! ; X = late ), ( G ; X = last ).
case(12, X) :- n(X), ( X > 1 -> ! ).
case(13, Z) :- n(X), ( X < 2 -> Y = low ; X < 3 -> true ; Y is X * X ), ( var(Y) -> Z = unset ; Z = Y ).
case(14, X) :- \+ \+ ( Y = 1, n(Y) ), ( var(Y) -> X = undone ; X = kept ).
case(15, X) :- ( ( n(X), true ), X >= 2 ), user:( true, ! ).
case(16, X) :- ( n(X) *-> true ).
case(17, X) :- once(n(X)) ; ignore(fail), X = ignored ; not(n(4)), X = absent.
case(18, X) :- forall(n(Y), Y > 0), \+ forall(n(Y), Y > 1), X = all.
case(19, X) :- repeat, n(X), X > 2, !.
case(20, X) :- member(Y, [1, 2.0, 100000000000000000000, a, "s", f(_), _]),
    ( integer(Y), Y > 0 -> X = natural ; number(Y) -> X = number ; Y == a -> X = a
    ; atomic(Y) -> X = atomic ; Y \= f(1) -> X = never ; compound(Y) -> X = compound ; X = var ).
case(21, X) :- member(A-B, [7-2, (-7)-2, 7-(-2), 1152921504606846975-2, (-1152921504606846976)-(-1)]),
    P is A * B, S is A + B - 1, Q is A // B, M is A mod B, L is A << 3, R is A >> 1, X = [P, S, Q, M, L, R].

seven(A, B, C, D, E, F, G) :- write([A, B, C, D, E, F, G]), nl.

outcome(Goal) :-
    catch(( Goal -> Result = yes ; Result = no ), error(Result, _), true),
    \+ \+ ( numbervars(Result, 0, _), print(Result), nl ).

main :-
    forall(between(1, 21, N), ( findall(X, case(N, X), Xs), print(N-Xs), nl )),
    forall(member(X-Body, [X-(n(X), !), X-(n(X), X > 1 -> true ; fail), X-(n(X) *-> X > 1 ; true),
                           X-(n(X), \+ X = 2), X-((n(X), true), (X = 1 ; X = 3)), X-(G = n(X), G)]),
           ( retractall(asserted(_)), assertz(( asserted(X) :- Body )),
             findall(X, asserted(X), Stored), findall(X, Body, Called), print(Stored-Called), nl )),
    call(seven, 1, 2, 3, 4, 5, 6, 7), call(seven(1, 2, 3), 4, 5, 6, 7), call(seven(1, 2, 3, 4, 5), 6, 7),
    call(user:seven(1, 2, 3, 4, 5, 6), 7), call(call, call, seven(1, 2, 3, 4, 5, 6, 7)),
    apply(seven(1), [2, 3, 4, 5, 6, 7]),
    forall(member(Goal, [call(_), call(1), call((fail, 1)), call((write(early), 1)), call((fail ; _)), call(_, a),
                         call(1, a), call(',', true, fail), call(;, fail, true), call(\+, fail), undefined(1),
                         call(!)]),
           outcome(Goal)).
