% Incremental tables follow changes, and evaluate only what those reach. Random updates agree with recomputing.

:- dynamic (item/2, broken/0) as incremental.
:- dynamic([edge/2, blocked/1], [incremental(true)]).
:- table (total/2, is_large/1, report/1, fragile/1) as incremental.
:- table fixed/1 as opaque.
:- table own/1 as (incremental, dynamic).
:- table (path/2, left/2, win/1, open/2, count/2) as incremental, distance(_, _, min) as incremental.

noted(Goal) :- format(" ~q", [Goal]).

total(Kind, Sum) :- noted(total(Kind)), aggregate_all(sum(N), item(Kind, N), Sum).
is_large(Kind) :- noted(is_large(Kind)), total(Kind, Sum), Sum > 10.
report(Kinds) :- noted(report), findall(Kind, ( member(Kind, [f(1), f(2)]), is_large(Kind) ), Kinds).

fixed(Count) :- aggregate_all(count, item(_, _), Count).

fragile(N) :- item(f(1), N), ( broken -> throw(broken) ; true ).

forget(Kind) :- abolish_table_subgoals(total(Kind, _)).

step(Change, Template, Goal) :-
    call(Change),
    format("~q:", [Change]),
    catch(findall(Template, Goal, Found), Ball, Found = [Ball]),
    msort(Found, Sorted),
    format(" -> ~q~n", [Sorted]).

path(X, Y) :- edge(X, Z), \+ blocked(Z), onward(Z, Y).
onward(X, X).
onward(X, Y) :- path(X, Y).

left(X, Y) :- ( edge(X, Y) ; left(X, Z), edge(Z, Y) ).
win(X) :- edge(X, Y), tnot(win(Y)).
open(X, Y) :- left(X, Y), tnot(path(X, Y)).
count(X, Count) :- aggregate_all(count, path(X, _), Count).
distance(X, Y, D) :- edge(X, Z), ( Y = Z, D = 1 ; distance(Z, Y, E), D is E + 1 ).

random_change :-
    X is random(5), Y is random(5), Kind is random(8),
    (   Kind < 4 -> assertz(edge(X, Y))
    ;   Kind < 6 -> ignore(retract(edge(X, _)))
    ;   Kind < 7 -> ( retract(blocked(X)) -> true ; assertz(blocked(X)) )
    ;   snapshot(( retractall(edge(_, Y)), ignore(path(X, _)) ))
    ).

random_goal(Goal) :-
    X is random(5), Y is random(5),
    random_member(Goal, [path(X, _), path(X, Y), left(X, _), left(_, _), win(X), open(X, _), count(X, _), distance(X, _, _)]).

answers(Goal, Answers) :-
    findall(Goal-Truth, ( call_delays(Goal, Delays), ( Delays == true -> Truth = true ; Truth = undefined ) ), Found),
    msort(Found, Answers).

% An engine starts with no tables.
recomputed(Goal, Answers) :-
    setup_call_cleanup(engine_create(Found, answers(Goal, Found), Engine), engine_next(Engine, Answers), engine_destroy(Engine)).

% The changes and the queries are made once with the tables kept, and once more from nothing.
history(Seed, Steps, Ask, Answers) :-
    set_random(seed(Seed)),
    retractall(edge(_, _)), retractall(blocked(_)), abolish_all_tables,
    findall(Found, ( between(1, Steps, _), random_change, random_goal(Goal), call(Ask, Goal, Found) ), Answers).

disagreeing(Count, Steps, Seeds) :-
    findall(Seed, ( between(1, Count, Seed), history(Seed, Steps, answers, Kept), \+ history(Seed, Steps, recomputed, Kept) ), Seeds).

% echo/0 is completed on a proof of proved/0, whose evaluation is then abandoned.
:- dynamic ground/0 as incremental.
:- table (thrower/0, proved/0, echo/0) as incremental.
ground.
thrower :- proved, echo, throw(stop).
proved :- thrower.
proved :- ground.
echo :- proved.

main :-
    catch(thrower, stop, true),
    retract(ground),
    ( echo -> writeln(stale) ; writeln(followed) ),
    forall(member(Change, [ true, assertz(item(f(1), 4)), assertz(item(f(2), 20)), assertz(item(f(3), 1)),
                            assertz(item(f(2), 0)), retract(item(f(2), 20)), forget(f(1))
                          ]),
           step(Change, Kinds, report(Kinds))),
    step(true, N, fixed(N)),
    step(assertz(item(f(1), 5)), N, fixed(N)),
    step(true, G, ( member(G, [is_large(f(1)), is_large(f(2))]), incr_is_invalid(G) )),
    step(true, N, fragile(N)),
    step(assertz(broken), N, fragile(N)),
    step(retract(broken), N, fragile(N)),
    step(true, N, ( fragile(N), M is N + 10, assertz(item(f(1), M)), once(fragile(_)) )),
    step(true, N, fragile(N)),
    step(assertz(own(1)), N, own(N)),
    step(assertz(own(2)), N, own(N)),
    disagreeing(2, 20, Seeds),
    print(disagreeing(Seeds)), nl.
