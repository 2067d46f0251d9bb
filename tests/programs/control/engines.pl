% Engines: answers, yields, posts, errors, clean-ups, state of their own, and lazy lists over them.

:- dynamic item/1, rule/1.
:- table reach/1.

reach(0).
reach(N) :- reach(M), M < 3, N is M + 1, engine_yield(found(N)).

answers(Engine, Answers) :-
    ( engine_next(Engine, Answer) -> Answers = [Answer|More], answers(Engine, More) ; Answers = [] ).

sums(Sum0) :- engine_fetch(N), Sum is Sum0 + N, engine_yield(Sum), sums(Sum).

% Each engine asks the one before it.
chain(0, Engine, Engine) :- !.
chain(Count, Inner, Outer) :-
    engine_create(M, ( repeat, ( engine_next(Inner, N) -> M is N + 1 ; !, fail ) ), Next),
    Left is Count - 1,
    chain(Left, Next, Outer).

churn :- forall(between(1, 60, N), ( atom_concat(junk_, N, A), assertz((rule(A) :- item(A))), retractall(rule(_)) )),
    garbage_collect, garbage_collect_atoms.

show(Name, Template, Goal) :-
    catch(findall(Template, Goal, Found), Ball, ( Ball = error(Formal, _) -> functor(Formal, Found, _) ; Found = Ball )),
    format("~w: ~q~n", [Name, Found]).

main :-
    show(answers, As, ( engine_create(X-Y, append(X, Y, [a, b]), E), answers(E, As) )),
    show(copies, X-A, ( engine_create(X, member(X, [1]), E), engine_next(E, A), X = free )),
    show(backtracking, A, ( engine_create(X, between(1, 9, X), E), between(1, 3, _), engine_next(E, A) )),
    show(yields, As, ( engine_create(L, findall(X, ( member(X, [1, 2]), engine_yield(X) ), L), E), answers(E, As) )),
    show(posts, Ss, ( engine_create(_, sums(0), E), maplist(engine_post(E), [1, 2, 3], Ss) )),
    show(chain, As, ( engine_create(X, member(X, [1, 2]), First), chain(5, First, E), answers(E, As) )),
    show(alias, A, ( engine_create(X, engine_self(X), _, [alias(named)]), engine_next(named, A), current_engine(named) )),
    show(alias_taken, x, engine_create(_, true, named)),
    show(reified, Rs, ( engine_create(X, ( X = 1 ; throw(oops) ), E), length(Rs, 2), maplist(engine_next_reified(E), Rs) )),
    show(caught_inside, As, ( engine_create(B, catch(( engine_yield(in), throw(late) ), B, true), E), answers(E, As) )),
    show(cleanup, A, ( engine_create(X, setup_call_cleanup(true, member(X, [1, 2]), writeln(cleaned)), E),
                       engine_next(E, A), engine_destroy(E), \+ is_engine(E) )),
    show(globals, As-V, ( nb_setval(v, outer), flag(f, _, 1),
                          engine_create(F, ( \+ nb_current(v, _), nb_setval(v, inner), flag(f, F, F) ), E),
                          answers(E, As), nb_getval(v, V) )),
    show(tables, As, ( engine_create(N, reach(N), E), answers(E, Found), msort(Found, As) )),
    show(kept, As, ( forall(member(I, [a, b, c]), assertz(item(I))),
                     assertz((rule(R) :- atom_concat(made_, here, Name), item(I), engine_yield(I), R = Name)),
                     engine_create(R, rule(R), E), engine_next(E, _), retractall(item(_)), retractall(rule(_)), churn, answers(E, As) )),
    show(constraints, As, ( dif(X, 2), engine_create(X, member(X, [1, 2, 3]), E), answers(E, As) )),
    show(ended, x, ( engine_create(_, fail, E), \+ engine_next(E, _), engine_next(E, _) )),
    show(itself, x, ( engine_create(X, ( engine_self(S), engine_next(S, X) ), E), engine_next(E, _) )),
    show(nothing_posted, x, ( engine_create(_, sums(0), E), engine_next(E, _) )),
    show(posted_twice, x, ( engine_create(_, true, E), engine_post(E, 1), engine_post(E, 2) )),
    show(no_engine, x, engine_yield(x)),
    show(in_snapshot, x, ( engine_create(_, snapshot(engine_yield(x)), E), engine_next(E, _) )),
    show(own_output, Outer-Inner,
         ( engine_create(S, with_output_to(atom(S), ( write(a), engine_yield(x), write(b) )), E),
           with_output_to(atom(Outer), ( engine_next(E, _), write(c) )),
           engine_next(E, Inner)
         )),
    show(not_an_engine, x, engine_next(f(x), _)),
    show(limit, x, ( engine_create(T, functor(T, f, 1000000), E, [stack_limit(1000000)]), engine_next(E, _) )),
    show(lazy, Fs, ( lazy_findall(N, between(1, inf, N), L), length(Fs, 4), append(Fs, _, L) )),
    show(lazy_chunks, L, ( lazy_findall(2, X, member(X, [a, b, c]), L), lazy_list_materialize(L) )),
    forall(between(1, 40, _), engine_create(_, true, _)),
    garbage_collect_atoms,
    show(forgotten, yes, ( aggregate_all(count, current_engine(_), Count), Count < 30 )).
