% Grammar rules and single-sided unification rules.
:- dynamic sign/2.

greeting --> [hello], name, ( [!] | [] ).
name --> [world].
name --> [prolog].

digits([D|Ds]) --> [D], { code_type(D, digit) }, !, digits(Ds).
digits([]) --> [].

assignment(N) --> "x=", digits(Ds), { number_codes(N, Ds) }.
peek(X), [X] --> [X].
not_a --> \+ [a], [_].
either(X) --> ( [a] -> { X = a } ; { X = other } ).
twice(Body) --> Body, Body.
item(X) --> [X].
through_call(X) --> call(item, X).

:- multifile shared/1.
shared(1) => true.
shared(2) => true.

size([], N) => N = 0.
size([_|Xs], N) => size(Xs, M), N is M+1.

kind(f(X, X), Kind) => Kind = same.
kind(f(_, _), Kind) => Kind = pair.
kind(N, Kind), number(N), N > 0 => Kind = positive.
kind(Whole, Kind), Whole = g(_) => Kind = wrapped(Whole).
kind(_, Kind) => Kind = other.

show(Template, Goal) :-
    catch(findall(Template, Goal, Result), error(Formal, _), Result = Formal),
    \+ \+ ( numbervars(Result, 0, _), print(Result), nl ).

main :-
    show(L, phrase(greeting, L)),
    show(N-R, phrase(assignment(N), `x=42;`, R)),
    show(X-R, phrase(peek(X), [a, b], R)),
    show(Y, (member(Y, [a, b]), phrase(not_a, [Y]))),
    show(X-R, (member(Y, [a, b]), phrase(either(X), [Y], R))),
    show(L, phrase(twice(([a] ; [b], [c])), L)),
    show(X, phrase(through_call(X), [z])),
    show(L, phrase(([a], !, [b] ; [c]), L)),
    show(x, phrase(_, [])),
    show(x, phrase(name, foo)),
    show(x, phrase(([a], 1), [b])),
    show(N, size([a, b, c], N)),
    show(N, size([a|_], N)),
    assertz((sign(0, S) => S = zero)),
    show(S, sign(1, S)),
    assertz((sign(_, S) => S = any)),
    asserta((unit(one) => true)),
    asserta((unit(two) => true)),
    show(U, (member(U, [one, two]), unit(U))),
    show(x, unit(_)),
    show(x, (shared(1), shared(2))),
    show(x, shared(3)),
    show(S, (member(Z, [0, _]), sign(Z, S))),
    show(K, (member(T, [f(V, V), f(_, _), 3, -3, g(1), _]), kind(T, K))).
