% Goals run as soon as their variables are bound, before any cut or test.

show(Name, Template, Goal) :-
    findall(Template, Goal, Found),
    \+ \+ ( copy_term(Found, Plain, _), numbervars(Plain, 0, _), format("~w: ~p~n", [Name, Plain]) ).

residue(Term, Copy-Goals) :- copy_term(Term, Copy, Goals).

first(1) :- !.
first(2).

graded(a, 1).
graded(a, 2).
graded(a, 3).

classify(X, Class) :- ( X = 1 -> Class = one ; Class = other ).

doubled(X, Y, Z) :- X = 4, ( integer(Y) -> Z = Y ; Z = late ).

among(X, Values) :- put_attr(Y, user, Values), X = Y.

attr_unify_hook(Values, Other) :-
    (   get_attr(Other, user, OtherValues)
    ->  intersection(Values, OtherValues, Common),
        ( Common = [Only] -> Other = Only ; Common \== [], put_attr(Other, user, Common) )
    ;   memberchk(Other, Values)
    ).

consume(Stream, Sum, Total) :-
    freeze(Stream, ( Stream = [N|Rest] -> Next is Sum + N, consume(Rest, Next, Total) ; Total = Sum )).

produce(0, []) :- !.
produce(N, [N|Rest]) :- Less is N - 1, produce(Less, Rest).

main :-
    show(before_cut, X, ( dif(X, 1), first(X) )),
    show(before_branch, C, ( dif(X, 1), classify(X, C) )),
    show(before_test, Z, ( freeze(X, Y is 2 * X), doubled(X, Y, Z) )),
    show(not_unifiable, yes, ( dif(X, 1), X \= 1 )),
    show(choices, Y, ( freeze(X, member(Y, [a, b])), X = 1 )),
    show(dif_terms, X-Y, ( dif(f(X, Y), f(1, 2)), member(X, [1, 3]), member(Y, [2, 4]) )),
    show(dif_aliased, yes, ( dif(X, Y), X = Z, Y = Z )),
    show(when_ground, Z, ( when(ground(X + Y), Z is X + Y), X = 1, var(Z), Y = 2 )),
    show(when_either, Z, ( when(( nonvar(X) ; nonvar(Y) ), Z = woken), Y = 1, X = 2 )),
    show(when_decided, Z, ( when(?=(X, Y), Z = same), X = Y )),
    show(hook, X, ( among(X, [a, b]), among(Y, [b, c]), X = Y )),
    show(copied, Y, ( among(X, [a, b]), copy_term(X, Y), member(Y, [a, c, b]) )),
    show(collected, Y, ( findall(X, dif(X, a), [Y]), garbage_collect, member(Y, [a, b]) )),
    show(removed, X, ( among(X, [a]), del_attr(X, user), X = z )),
    show(stream, Z, ( consume(X, 0, Z), produce(200, X) )),
    show(residue, Z, ( dif(X, a), freeze(Y, true), residue(X-Y, Z) )),
    show(left_over, N, ( call_residue_vars(( freeze(X, true), freeze(Y, true), Y = c ), Z), length(Z, N) )),
    show(error, Z, catch(( freeze(X, throw(woken)), X = 1 ), Z, true)),
    show(in_order, Z, ( freeze(X, Z = left), freeze(Y, ignore(Z = right)), graded(X, Y) )).
