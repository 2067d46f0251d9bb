:- module(modules, [in_temporary_module/3, current_temporary_module/1]).

:- meta_predicate in_temporary_module(?, 0, 0).

:- dynamic temporary/1.

%! in_temporary_module(?Module, :Setup, :Goal): Runs Setup and then Goal in Module, which gets a new name if it has none, and afterwards removes its predicates.
in_temporary_module(Module, Setup, Goal) :-
    setup_call_cleanup(start(Module), ( once(@(Setup, Module)), @(Goal, Module) ), discard(Module)).

start(Module) :-
    (   var(Module)
    ->  gensym('tmp-', Module)
    ;   must_be(atom, Module),
        ( temporary(Module) ; own_predicate(Module, _) )
    ->  permission_error(make_temporary, module, Module)
    ;   true
    ),
    asserta(temporary(Module)).

own_predicate(Module, Name/Arity) :-
    current_predicate(Module:Name/Arity),
    functor(Head, Name, Arity),
    predicate_property(Module:Head, implementation_module(Module)).

discard(Module) :-
    retractall(temporary(Module)),
    forall(own_predicate(Module, Indicator), abolish(Module:Indicator)).

%! current_temporary_module(?Module): Module is in use by in_temporary_module/3.
current_temporary_module(Module) :- temporary(Module).
