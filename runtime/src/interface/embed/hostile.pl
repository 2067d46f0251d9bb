% The arguments and the surroundings of the calls that hostile.rs makes.

:- use_module(library(clpfd)).
:- table tabled/2.

kinds(Count) :- aggregate_all(count, kind(_, _), Count).

try(Context, Module, Name, Numbers) :-
    maplist(argument, Numbers, Arguments),
    Goal =.. [Name|Arguments],
    within(Context, forall(limit(3, Module:Goal), use(Arguments))).

argument(Number, Term) :-
    Nth is Number + 1,
    call_nth(kind(Term, Making), Nth),
    call(Making).

% A damaged term shows when it is used.
use(Terms) :- copy_term(Terms, _, _), garbage_collect.

within(0, Goal) :- call(Goal).
within(1, Goal) :- call(Goal).
within(2, Goal) :- setup_call_cleanup(true, catch(Goal, outer, true), true), throw(done).
within(3, Goal) :- abolish_all_tables, b_setval(goal, Goal), forall(tabled(_, _), true).

tabled(f(_), g(1)).
tabled(X, Y) :- tabled(X, Y), b_getval(goal, Goal), call(Goal).

kind(Term, true) :-
    member(Term, [ _, _, _, _, 0, 1, 2, 3, -1, 1025, 1114112, 4294967296, 1000000000000000000, 9223372036854775807,
                   -9223372036854775808, 100000000000000000000000, 1.5, -0.0, 1.0e308, 1r3, a, '', 'é\x0\', [], true,
                   user, user_output, clpfd, read, inf, "text", "", "~*c~p~20|", [a], [1, 2], [a|_], [_, _], [[1], [2]],
                   [a-1, b-2], [quoted(true)], [55296], f(_), f(a, b), a/1, a/100000000000, a:b, _:_, (a, b), (a :- b), 1..3,
                   atom(_), '$VAR'(-1), '$stream'(7), '$clause'(1, 1, 1), '$cursor'(1, 1, 1, 1), '$fd'(a),
                   att(clpfd, '$fd'(a, a, a, a, a, a, a, a, a, a, a), []), date(1, 2, 3) ]).
kind(X, X = f(X)).
kind(X, X = [a|X]).
kind(X, X is nan).
kind(X, dif(X, a)).
kind(X, X in 1..9).
kind([X, Y], ( [X, Y] ins 0..3, X #\= Y )).
kind(A, ( X in 1..9, get_attr(X, clpfd, A) )).
kind(A, ( X in 1..9, get_attrs(X, A) )).
kind(X, ( X #< Y, [X, Y] ins 0..5, del_attrs(Y), Y = f(a) )).
kind([Y, X], ( X #\= _, X in 1..9, get_attr(X, clpfd, A), put_attr(Y, clpfd, A) )).
kind(S, open_string("a. b", S)).
kind(R, assertz(fact(1), R)).

% The ways of calling a predicate that do not end in a refusal.
open_routes(Name, Arity, Open) :-
    functor(Goal, Name, Arity),
    findall(Nth, ( call_nth(route(Goal, Route), Nth), \+ is_refused(Route) ), Open).

is_refused(Route) :-
    catch(( Route, fail ), error(Formal, _), true),
    ( Formal = existence_error(procedure, _) ; Formal = permission_error(_, private_procedure, _) ).

route(Goal, Goal).
route(Goal, system:Goal).
route(Goal, lists:Goal).
route(Goal, call(call, system:Goal)).
route(Goal, ( true, system:Goal )).
route(Goal, system:findall(_, system:Goal, _)).
route(Goal, maplist(call, [system:Goal])).
route(Goal, call_with_depth_limit(system:Goal, 10, _)).
route(Goal, '$unwatched'(system:Goal)).
route(Goal, ( assertz((own :- system:Goal)), own )).
route(Goal, ( assertz(lists:(added :- Goal)), lists:added )).
route(Goal, ( assertz((later :- pio:Goal)), use_module(library(pio)), later )).
route(Goal, ( functor(Goal, Name, Arity), import(system:Name/Arity), Goal )).
