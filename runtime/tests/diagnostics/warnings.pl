:- module(warnings, [main/0, absent/1]).

colour(red).
shape(square).
colour(blue).

total(Items, Total) :- sum_list(Itmes, Total).
unused(X, _Y).

size([], 0).
size([_|Xs], N) :- size(Xs), N > 0.

main :-
    assertz(made(1)), made(_),
    forall(colour(C), writenl(C)),
    maplist(shpae, [_]),
    phrase(sentence, []),
    thread_create(true, _, []).

:- style_check(-singleton).
quiet(X).
