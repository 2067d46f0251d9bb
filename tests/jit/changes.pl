% Runs each piece of code until the JIT has given it an entry, and then changes it.

:- dynamic item/1, step/2.

main :-
    earlier_phase,
    load(factor, "factor(2)."),
    load(other, "other(1)."),
    load(work, "scaled(X, Y) :- factor(F), Y is X * F.  last_of(L, X) :- last(L, X)."),
    heat(scaled(1, _)),
    report('consulted code', scaled(_, _)),
    atom_concat(sum, '_list', Name),
    Sum =.. [Name, [1, 2], _],
    heat(Sum),
    report('a library predicate behind a computed goal', Sum),
    load(other, "other(2)."),
    report('after reloading another file', scaled(_, _)),
    load(factor, "factor(3)."),
    goal(scaled(1, Scaled)),
    format("after reloading its own: ~w~n", [Scaled]),
    logical_update,
    changing_loop,
    heat(last_of([a], _)),
    assertz(last(_, mine)),
    goal(last_of([a], Last)),
    format("a hidden library predicate: ~w~n", [Last]).

% A large predicate that has had a few calls does not hold up a small one that has many.
earlier_phase :-
    findall(Rule, ( between(1, 100, N), format(string(Rule), "bulky(~d, X) :- X is ~d * ~d.~n", [N, N, N]) ), Rules),
    atomic_list_concat(["tiny(X) :- integer(X).\n"|Rules], Text),
    load(phases, Text),
    forall(between(1, 10, N), goal(bulky(N, _))),
    heat(tiny(1)),
    report('what an earlier phase ran', bulky(_, _)).

logical_update :-
    forall(member(N, [1, 2, 3]), assertz((item(X) :- X = N))),
    heat(item(3)),
    report('dynamic rules', item(_)),
    findall(X, ( item(X), ( X == 1 -> retract((item(Y) :- Y = 2)), assertz(item(4)) ; true ) ), Begun),
    format("a call that had begun: ~w~n", [Begun]),
    findall(X, item(X), Next),
    format("the next call: ~w~n", [Next]).

% From round 30 on, each step adds two.
changing_loop :-
    assertz((step(S, T) :- T is S + 1)),
    load(loop, "loop(N, N, _, S, S) :- !.
                loop(I, N, At, S, U) :-
                    ( I =:= At -> retractall(step(_, _)), assertz((step(A, B) :- B is A + 2)) ; true ),
                    step(S, T), J is I + 1, loop(J, N, At, T, U)."),
    heat(loop(0, 60, -1, 0, _)),
    goal(loop(0, 60, 30, 0, Sum)),
    format("a loop that changes what it calls: ~w~n", [Sum]).

load(Name, Text) :-
    file_name_extension(Name, pl, File),
    setup_call_cleanup(open(File, write, Out), format(Out, "~w~n", [Text]), close(Out)),
    consult(File).

heat(Goal) :- repeat, \+ \+ goal(Goal), predicate_property(Goal, native), !.

% The compiler cannot see through it, so the goal is called by its name.
goal(Goal) :- duplicate_term(Goal, Copy), call(Copy), Goal = Copy.

report(What, Goal) :-
    ( predicate_property(Goal, native) -> How = native ; How = interpreted ),
    format("~w: ~w~n", [What, How]).
