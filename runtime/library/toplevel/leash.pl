:- module('$leash', [leash/1, visible/1, trace/1, trace/2, '$port_is'/2, '$is_traced'/2, '$trace_points'/1]).

% Which ports the debugger shows, at which it waits, and which it reports without stopping.

:- meta_predicate trace(:), trace(:, +).

% A kind is leash, visible or traced(Module:Name/Arity).
:- dynamic changed/2.

%! leash(+Ports): The debugger waits only at these ports. Each is +Port, -Port or ?(Port), of call, exit, redo, fail, exception, unify, all, full, half, loose or tight.
leash(Ports) :- change(leash, Ports).

%! visible(+Ports): The debugger shows only these ports, which are given as for leash/1.
visible(Ports) :- change(visible, Ports).

%! trace(:Predicates): Reports each port of Predicates, without stopping. trace(Predicates, -all) ends that.
trace(Predicates) :- trace(Predicates, +full).

%! trace(:Predicates, +Ports): As trace/1, for ports that are given as for leash/1.
trace(Predicates, Ports) :-
    forall('$named_predicate'(Predicates, Point),
           (   change(traced(Point), Ports),
               ports(traced(Point), Now),
               print_message(informational, format("Tracing ~q at ~w", [Point, Now]))
           )),
    ( '$trace_points'([_|_]) -> debug ; true ).

'$trace_points'(Points) :- findall(Point, changed(traced(Point), [_|_]), Points).

'$is_traced'(Goal, Port) :-
    \+ \+ changed(traced(_), [_|_]),
    '$predicate_key'(Goal, Point),
    '$port_is'(traced(Point), Port).

'$port_is'(Kind, Port) :-
    ( Port = rule(_) -> Name = unify ; functor(Port, Name, _) ),
    ports(Kind, Ports),
    memberchk(Name, Ports).

ports(Kind, Ports) :- ( changed(Kind, Now) -> Ports = Now ; at_first(Kind, Name), named(Name, Ports) ).

at_first(leash, all).
at_first(visible, full).
at_first(traced(_), none).

named(all, [call, exit, redo, fail, exception, unify]).
named(full, [call, exit, redo, fail, exception]).
named(tight, [call, redo, fail, exception]).
named(half, [call, redo]).
named(loose, [call]).
named(none, []).

change(Kind, Changes) :-
    ports(Kind, Before),
    ( is_list(Changes) -> foldl('$leash':changed_by, Changes, Before, After) ; changed_by(Changes, Before, After) ),
    retractall(changed(Kind, _)),
    assertz(changed(Kind, After)).

changed_by(Change, Before, After) :-
    must_be(nonvar, Change),
    ( Change =.. [Sign, Name], memberchk(Sign, [+, -, ?]) -> true ; Sign = (+), Name = Change ),
    must_be(atom, Name),
    ( named(Name, Ports) -> true ; named(all, All), memberchk(Name, All) -> Ports = [Name] ; domain_error(port, Name) ),
    signed(Sign, Ports, Before, After).

signed(+, Ports, Before, After) :- union(Before, Ports, After).
signed(-, Ports, Before, After) :- subtract(Before, Ports, After).
signed(?, Ports, Before, Before) :- subset(Ports, Before).
