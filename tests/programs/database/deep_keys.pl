% Indexes on deep parts and long keys find what a walk over all clauses finds, in the same order.
% Too long for a forced collector.

:- dynamic at/2, seen/1.

head(I, Head) :-
    Kind is I mod 20,
    (   Kind =:= 0 -> Head = s(_, I)
    ;   Kind =:= 1 -> Head = s(pos(_, 0), I)
    ;   Kind =:= 2 -> Head = s(I, x)
    ;   Kind =:= 3 -> Head = s(pos([a, I], 0), _)
    ;   Kind =:= 4 -> Head = s(pos([a, b, I], 0.5), _)
    ;   Head = s(pos([a, b, I], 0), _)
    ).

call_shape(I, s(pos([a, b, I], _), _)).
call_shape(I, s(pos([a, I], _), _)).
call_shape(I, s(pos([_, _, I|_], 0), x)).
call_shape(I, s(I, _)).

agrees(Pairs, Call) :-
    findall(V, at(Call, V), Found),
    findall(V, member(Call-V, Pairs), Found).

long_key(I, Key) :-
    numlist(1, 100, Start),
    append(Start, [I], Key).

main :-
    findall(Head-I, ( between(1, 300, I), head(I, Head) ), Pairs),
    forall(member(Head-I, Pairs), assertz(at(Head, I))),
    aggregate_all(count, ( between(1, 300, I), call_shape(I, Call), agrees(Pairs, Call) ), Agreed),
    print(Agreed), nl,
    forall(( between(1, 600, I), J is I mod 400, long_key(J, Key), \+ seen(Key) ), assertz(seen(Key))),
    aggregate_all(count, seen(_), Count),
    print(Count), nl.
