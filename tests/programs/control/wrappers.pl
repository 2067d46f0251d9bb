% wrap_predicate/4, deterministic/1, and hooks and options that change what a goal does.

:- use_module(library(prolog_wrap)).
:- use_module(library(debug)).
:- dynamic seen/1.
:- dynamic scattered/1 as discontiguous.
:- multifile prolog:assertion_failed/2.

scattered(1).
prolog:assertion_failed(fail, _:excused(_)) :- writeln(excused).
scattered(2).

excused(_) :- fail.

count(0) :- !.
count(N) :- Next is N - 1, count(Next).

colour(red).
colour(blue).

colours(All) :- findall(Colour, colour(Colour), All).

wrappers :-
    wrap_predicate(count(N), log, Inner, ( write(N), Inner )),
    count(3), nl,
    wrap_predicate(colour(C), filter, Filtered, ( Filtered, C \== red )),
    wrap_predicate(colour(D), more, More, ( More ; D = green )),
    show(colours(_)),
    show(findall(Name, current_predicate_wrapper(colour(_), Name, _, _), _)),
    wrap_predicate(colour(E), filter, Again, ( Again, E \== blue )),
    show(colours(_)),
    unwrap_predicate(colour/1, filter),
    show(colours(_)),
    unwrap_predicate(colour/1, more),
    show(colours(_)),
    show(unwrap_predicate(colour/1, more)),
    wrap_predicate(seen(S), default, Seen, ( Seen *-> true ; S = nothing )),
    show(seen(_)),
    assertz(seen(it)),
    show(seen(_)).

alone(Answer) :- deterministic(Answer).
alone(other).

after_choice(Answer) :- member(_, [1, 2]), deterministic(Answer).

after_cut(Answer) :- member(_, [1, 2]), !, ( true ; true ), deterministic(Answer).
after_cut(other).

% The variables of a lasting copy are new ones, and sort after the older.
ages(Order) :-
    State = state(_),
    nb_setarg(1, State, f(1)),
    length(Earlier, 1),
    nb_setarg(1, State, f(_)),
    State = state(f(New)),
    Earlier = [Old],
    compare(Order, Old, New).

renamed(Copy-Cycle) :-
    put_attr(X, mark, 1),
    copy_term_nat([X], f(X, g(Y), [Y, X]), [New], Term),
    \+ attvar(New),
    Term = f(x, g(y), _),
    Y == y,
    var(X),
    Copy = Term,
    Loop = l(Z, Loop),
    copy_term_nat(Z, Loop, z, l(_, l(Cycle, _))),
    var(Z).

flags(Values) :-
    findall(Value,
            ( member(Set, [some, maybe, last]), ( current_prolog_flag(own, Value) -> true ; Value = none ), set_prolog_flag(own, Set) ),
            Values).

show(Goal) :-
    findall(Goal, Goal, Found),
    \+ \+ ( numbervars(Found, 0, _), print(Found), nl ).

main :-
    wrappers,
    maplist(show, [alone(_), after_choice(_), after_cut(_), ages(_), renamed(_), scattered(_), flags(_)]),
    assertion(excused(1)),
    mutex_create(Mutex),
    mutex_lock(Mutex),
    mutex_unlock(Mutex),
    catch(mutex_unlock(Mutex), error(permission_error(Action, _, _), _), writeln(Action)),
    show(expand_term((a --> b), _, _, _)),
    show(absolute_file_name(nowhere, _, [access=read, file_errors=fail])).
