:- module(prolog_wrap, [wrap_predicate/4, unwrap_predicate/2, current_predicate_wrapper/4, '$wrapped_call'/1]).

% Goals that run around every call of a predicate. The newest wrapper is the outermost.

:- meta_predicate wrap_predicate(:, +, -, 0), unwrap_predicate(:, ?), current_predicate_wrapper(:, ?, ?, ?).

% wrapper(Head, Module, Name, Wrapped) :- Body
:- dynamic wrapper/4.

%! wrap_predicate(:Head, +Name, -Wrapped, :Body): From now on a call of Head runs Body, in which Wrapped runs what it ran before. A wrapper of the same Name is replaced.
wrap_predicate(Qualified, Name, Wrapped, Body) :-
    must_be(atom, Name),
    must_be(var, Wrapped),
    strip_module(Qualified, Context, Head),
    must_be(callable, Head),
    ( is_most_general_term(Head) -> true ; domain_error(most_general_term, Head) ),
    owner(Context, Head, Module, General, Indicator),
    '$set_wrapped'(Indicator, true),
    names(General, Module, Names),
    ( memberchk(Name, Names) -> true ; set_names(General, Module, [Name|Names]) ),
    retractall(wrapper(General, Module, Name, _)),
    assertz((wrapper(Head, Module, Name, Wrapped) :- Body)).

%! unwrap_predicate(:Indicator, ?Name): Removes the outermost wrapper that has Name from the predicate of an indicator or a head. Fails if there is none.
unwrap_predicate(Qualified, Name) :-
    strip_module(Qualified, Outer, Plain),
    must_be(callable, Plain),
    ( ( Plain = _/_ ; Plain = _//_ ) -> pi_head(Plain, Given) ; Given = Plain ),
    strip_module(Outer:Given, Context, Head),
    owner(Context, Head, Module, General, Indicator),
    names(General, Module, Names),
    selectchk(Name, Names, Others),
    set_names(General, Module, Others),
    retractall(wrapper(General, Module, Name, _)),
    ( Others == [] -> '$set_wrapped'(Indicator, false) ; true ).

%! current_predicate_wrapper(:Head, ?Name, -Wrapped, -Body): Enumerates the wrappers of the predicate of Head, the outermost first.
current_predicate_wrapper(Qualified, Name, Wrapped, Body) :-
    strip_module(Qualified, Context, Head),
    must_be(callable, Head),
    owner(Context, Head, Module, General, _),
    names(General, Module, Names),
    member(Name, Names),
    clause(wrapper(Head, Module, Name, Wrapped), Stored),
    ( Stored = Context:Plain -> Body = Plain ; Body = Stored ).

owner(Context, Head, Module, General, Module:Name/Arity) :-
    functor(Head, Name, Arity),
    functor(General, Name, Arity),
    ( '$predicate_has'(Context, Head, implementation_module(Owner)) -> Module = Owner ; Module = Context ).

names(Head, Module, Names) :-
    ( system:'$wrapper_names'(Head, Module, Found) -> Names = Found ; Names = [] ).

set_names(General, Module, Names) :-
    retractall(system:'$wrapper_names'(General, Module, _)),
    assertz(system:'$wrapper_names'(General, Module, Names)).

% The run loop calls this in place of a predicate that has wrappers.
'$wrapped_call'(Module:Goal) :-
    names(Goal, Module, Names),
    through(Names, Module, Goal).

through([], Module, Goal) :-
    '$call_clauses'(Module:Goal).
through([Name|Names], Module, Goal) :-
    wrapper(Goal, Module, Name, call(prolog_wrap:through(Names, Module, Goal))).
