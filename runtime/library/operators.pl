:- module(operators, [push_operators/1, push_operators/2, pop_operators/0, pop_operators/1, push_op/3]).

% Changes to operators that can be taken back.

:- meta_predicate push_operators(:), push_operators(:, -), push_op(+, +, :).
:- declarations([push_operators/1, push_op/3, pop_operators/0]).

:- dynamic pushed/1.

%! push_operators(:Operators): Defines a list of op(Priority, Type, Name), until pop_operators/0.
push_operators(Operators) :-
    push_operators(Operators, Undo),
    asserta(pushed(Undo)).

%! push_operators(:Operators, -Undo): Defines a list of op(Priority, Type, Name). pop_operators/1 takes Undo.
push_operators(Qualified, Undo) :-
    strip_module(Qualified, Module, Operators),
    must_be(list, Operators),
    foldl(define(Module), Operators, [], Undo).

define(Outer, Operator, Undo0, Undo) :-
    must_be(nonvar, Operator),
    (   Operator = op(Priority, Type, Qualified)
    ->  strip_module(Outer:Qualified, Module, Names),
        ( is_list(Names) -> List = Names ; List = [Names] ),
        foldl(define_name(Priority, Type, Module), List, Undo0, Undo)
    ;   type_error(operator, Operator)
    ).

define_name(Priority, Type, Module, Name, Undo, [Old|Undo]) :-
    (   member(Class, [[fx, fy], [xf, yf], [xfx, xfy, yfx]]),
        memberchk(Type, Class),
        current_op(OldPriority, OldType, Module:Name),
        memberchk(OldType, Class)
    ->  Old = op(OldPriority, OldType, Module:Name)
    ;   Old = op(0, Type, Module:Name)
    ),
    op(Priority, Type, Module:Name).

%! push_op(+Priority, +Type, :Name): As op/3, but the next pop_operators/0 takes it back too.
push_op(Priority, Type, Name) :-
    ( retract(pushed(Earlier)) -> true ; Earlier = [] ),
    asserta(pushed(Earlier)),
    define(user, op(Priority, Type, Name), Earlier, Undo),
    once(retract(pushed(_))),
    asserta(pushed(Undo)).

%! pop_operators: Takes back the latest push_operators/1.
pop_operators :-
    once(retract(pushed(Undo))),
    pop_operators(Undo).

%! pop_operators(+Undo): Takes back the push_operators/2 that gave Undo.
pop_operators(Undo) :-
    must_be(list, Undo),
    forall(member(op(Priority, Type, Name), Undo), op(Priority, Type, Name)).
