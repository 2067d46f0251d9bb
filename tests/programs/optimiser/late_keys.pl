% Heads whose telling key comes after a binding, called with that key bound, unbound and shared.

word(noun(cat), [cat|Rest], Rest).
word(noun(dog), [dog|Rest], Rest).
word(verb(dog), [dog|Rest], Rest).
word(name(X), [f(X)|Rest], Rest).
word(verb(runs), [runs|Rest], Rest) :- !.
word(number, [1|Rest], Rest).
word(float, [1.0|Rest], Rest).
word(end, [], []).
word(any(X), [X|Rest], Rest).

same(X, X, a).
same(X, f(X), b).
same(_, c, c).
same(X, X, d).

rewrite(done(X), plus(0, X)).
rewrite(done(X), plus(X, 0)).
rewrite(zero, times(0, _)).
rewrite(done(X), times(1, X)).
rewrite(again(X), minus(minus(X))).

show(Template, Goal) :-
    catch(findall(Template, Goal, All), error(All, _), true), \+ \+ ( numbervars(All, 0, _), print(All) ), nl.

main :-
    forall(member(Input, [[dog], [runs, on], [f(1)], [1], [1.0], [], [_], _, other]), show(W-Input, word(W, Input, _))),
    show(X, word(noun(X), [X], _)),
    show(X, word(X, [X], _)),
    forall(member(Key, [a, c, d, e, _]), show(X-Y-Key, same(X, Y, Key))),
    show(X, same(X, c, X)),
    show(X, same(d, X, X)),
    forall(member(T, [plus(0, 0), plus(_, 1), times(_, 2), times(1, 2), minus(_), minus(1), _]), show(R-T, rewrite(R, T))),
    show(A-B, phrase((word(A), word(B)), [dog, runs])),
    show(A-B-Rest, phrase((word(A), user:word(B), word(noun(_))), [1, runs, cat, x], Rest)),
    show(A, phrase((word(A), word(_)), no_list)),
    show(A, phrase((word(A), !, [x]), [dog, x])).
