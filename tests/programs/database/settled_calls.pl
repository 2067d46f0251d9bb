% Calls that one argument settles, before and after every kind of change, against a plain list.

:- dynamic item/2.

keys([a, b, 1, 1.0, 36893488147419103232, "a", [], [_], f(_), f(_, _), missing, _]).

agrees(Model) :-
    keys(Keys),
    forall(( between(1, 3, _), member(Key, Keys) ),
           ( findall(N, item(Key, N), Found), findall(N, member(Key-N, Model), Found) )),
    forall(( between(1, 2, _), between(0, 14, N) ),
           ( findall(Key, item(Key, N), Found), findall(Key, member(Key-N, Model), Same), Found =@= Same )).

change(last(Key, N), Model, Next) :- assertz(item(Key, N)), append(Model, [Key-N], Next).
change(first(Key, N), Model, [Key-N|Model]) :- asserta(item(Key, N)).
change(erase(N), Model, Next) :- retract(item(_, N)), !, selectchk(_-N, Model, Next).
change(undone(Key), Model, Model) :-
    snapshot(( assertz(item(Key, 0)), append(Model, [Key-0], Inside), agrees(Inside) )).
change(while_running(Key, N), Model, Next) :-
    findall(Old, ( item(Key, Old), agrees(Model) ), Olds),
    findall(Old, ( item(Key, Old), ( item(_, N) -> true ; assertz(item(Key, N)) ) ), Olds),
    append(Model, [Key-N], Next).

step(Change, Model, Next) :-
    change(Change, Model, Next),
    ( agrees(Next) -> Verdict = agrees ; Verdict = differs ),
    functor(Change, Name, _), length(Next, Count),
    format("~w ~d ~w~n", [Name, Count, Verdict]).

argument(N, Term, Found) :- catch(( arg(N, Term, Arg) -> Found = Arg ; Found = none ), error(Found, _), true).

main :-
    foldl(step, [last(a, 1), last(b, 2), last(1, 3), last(1.0, 4), first(f(x), 5), last(f(y), 6), last([], 7),
                 last([z], 8), last("a", 9), last(36893488147419103232, 10), undone(missing), last(_, 11),
                 erase(1), while_running(b, 12), erase(11), erase(5), first(a, 13), erase(2), erase(12)], [], _),
    assertz((nth(N, Term, Found) :- arg(N, Term, Arg), Found = Arg)),
    assertz((second(Term, Known) :- arg(2, Term, Known))),
    forall(( member(Term, [f(a, b), [x|y], f(), atom]), member(N, [-1, 0, 1, 2, 3, one]) ),
           ( argument(N, Term, Found), print(Found), write(' '),
             catch(( nth(N, Term, Same) -> true ; Same = none ), error(Same, _), true),
             ( Same =@= Found -> true ; print(differs(Same)) ) )),
    nl,
    findall(N-Arg, nth(N, f(a, b), Arg), All), print(All), nl,
    ( second(f(a, g(X)), g(1)), \+ second(f(a, b), c) -> print(X) ; print(failed) ), nl.
