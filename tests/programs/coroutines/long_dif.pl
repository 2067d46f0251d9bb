% dif/2 on long lists waits until the last pair that could differ is decided.

fill(List, Value) :- maplist(=(Value), List).

case(equal_forwards, A, B) :- fill(A, x), fill(B, x).
case(equal_backwards, A, B) :- reverse(A, RA), reverse(B, RB), maplist(=, RA, RB).
case(aliased_at_once, A, B) :- A = B.
case(last_differs, A, B) :- append(FA, [1], A), append(FB, [2], B), maplist(=, FA, FB).
case(first_left_open, [_|A], [_|B]) :- maplist(=, A, B).
case(first_closed_last, [X|A], [Y|B]) :- maplist(=, A, B), X = Y.
case(differs_late, A, B) :- append(FA, [X], A), append(FB, [Y], B), maplist(=, FA, FB), X = f(P), Y = f(Q), P = 1, Q = 2.
case(equal_late, A, B) :- append(FA, [X], A), append(FB, [Y], B), maplist(=, FA, FB), X = f(P), Y = f(Q), P = 1, Q = 1.
case(undone, A, B) :- ( maplist(=, A, B) ; A = [1|_], B = [2|_] ).

outcome(Name, Length, Outcome) :-
    length(A, Length),
    length(B, Length),
    dif(A, B),
    (   case(Name, A, B)
    ->  ( ?=(A, B) -> Outcome = differ ; A = B -> Outcome = forgotten ; Outcome = waiting )
    ;   Outcome = failed
    ).

main :-
    forall(clause_name(Name),
           ( findall(Outcome, ( member(Length, [1, 2, 7, 33, 70]), outcome(Name, Length, Outcome) ), Outcomes),
             format("~w ~w~n", [Name, Outcomes]) )),
    length(A, 20), length(B, 20),
    dif(A, B), A = [1|_], B = [1|_],
    last(A, Last),
    copy_term(Last, _, [dif(Left, _)]),
    functor(Left, _, Arity),
    print(Arity), nl,
    Last = 1, last(B, 2),
    term_attvars(A-B, Attributed), print(Attributed), nl.

clause_name(Name) :-
    member(Name, [equal_forwards, equal_backwards, aliased_at_once, last_differs, first_left_open,
                  first_closed_last, differs_late, equal_late, undone]).

:- initialization(main).
