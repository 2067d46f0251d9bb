% Backtraces and frames, as far as they are the same in every mode.
:- use_module(library(prolog_stack)).

main :-
    caught,
    passed_on,
    outer(first),
    refused.

caught :-
    catch_with_backtrace(half(a, _), error(Formal, context(prolog_stack(Frames), _)), true),
    writeq(Formal), nl,
    forall(limit(2, member(Frame, Frames)), show(Frame)),
    catch(half(a, _), error(_, context(Culprit, _)), true),
    writeq(Culprit), nl.

half(Number, Half) :-
    must_be(nonvar, Number),
    Half is Number / 2.

show(Frame) :-
    prolog_stack_frame_property(Frame, predicate(Predicate)),
    (   prolog_stack_frame_property(Frame, location(File:Line))
    ->  file_base_name(File, Base),
        format("~q ~w:~d", [Predicate, Base, Line])
    ;   writeq(Predicate)
    ),
    nl.

passed_on :-
    catch(catch_with_backtrace(throw(ball), other, true), Ball, true),
    findall(X, catch_with_backtrace(member(X, [1, 2]), _, true), Xs),
    catch_with_backtrace(half(a, _), error(_, context(Culprit/_, _)), true),
    writeq([Ball, Xs, Culprit]), nl.

outer(first) :- outer(second), inner, nl.
outer(second) :- inner, nl.

inner :-
    prolog_current_frame(Frame),
    prolog_frame_attribute(Frame, parent_goal, outer(Which)),
    prolog_frame_attribute(Frame, predicate_indicator, Own),
    prolog_frame_attribute(Frame, parent, Parent),
    prolog_frame_attribute(Parent, predicate_indicator, Caller),
    writeq([Which, Own, Caller]), nl,
    get_prolog_backtrace(2, Frames),
    maplist(show, Frames).

refused :-
    prolog_current_frame(Frame),
    \+ prolog_frame_attribute(Frame, parent_goal, outer(_)),
    functor(Unnamed, refused, 0),
    forall(member(Key-Value, [parent_goal-Unnamed, pc-_]),
           catch(prolog_frame_attribute(Frame, Key, Value), error(Formal, _), ( writeq(Formal), nl ))).
