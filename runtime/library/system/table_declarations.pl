% Declaring tabled predicates, and forgetting their tables.
%
% '$tabled'(Name, Arity, Module, Modes) has index or a mode for each argument, and
% '$table_option'(Name, Arity, Module, Option) has incremental or opaque, and observed if the predicate is
% an incremental one once it is no longer tabled.

:- dynamic '$tabled'/4, '$table_option'/4.

:- meta_predicate table(:), untable(:), abolish_table_subgoals(:), current_table(:, ?).
:- declarations([(table)/1]).

%! table(:Predicates): Declares that predicates remember their answers: Name/Arity, Name//Arity, or a head with modes, and perhaps `as` options.
table(Spec) :-
    '$table_specs'(Spec, Declarations),
    '$table_declare'(Declarations).

%! untable(:Predicates): Makes tabled predicates ordinary ones, and forgets their tables.
untable(Spec) :-
    '$table_specs'(Spec, Declarations),
    '$table_undeclare'(Declarations).

'$table_declare'([]).
'$table_declare'([declared(Module, Name, Modes, Options)|Others]) :-
    length(Modes, Arity),
    functor(Head, Name, Arity),
    (   '$table_is_own'(Module, Head, incremental)
    ->  Kept = [observed]
    ;   '$table_is_own'(Module, Head, tabled), '$table_option'(Name, Arity, Module, observed)
    ->  Kept = [observed]
    ;   Kept = []
    ),
    '$table_wrap'(Module:Name/Arity, tabled),
    % A source that is loaded again may have changed what any table rests on.
    ( '$tabled'(Name, Arity, Module, _) -> abolish_all_tables ; true ),
    '$table_forget'(Name, Arity, Module),
    assertz(system:'$tabled'(Name, Arity, Module, Modes)),
    append(Kept, Options, All),
    forall(( member(Option, [incremental, opaque, observed]), memberchk(Option, All) ),
           assertz(system:'$table_option'(Name, Arity, Module, Option))),
    ( memberchk(dynamic, Options) -> dynamic(Module:Name/Arity) ; true ),
    '$table_declare'(Others).

'$table_undeclare'([]).
'$table_undeclare'([declared(Module, Name, Modes, _)|Others]) :-
    length(Modes, Arity),
    functor(Head, Name, Arity),
    (   '$table_is_own'(Module, Head, tabled)
    ->  ( '$table_option'(Name, Arity, Module, observed) -> How = incremental ; How = none ),
        '$table_wrap'(Module:Name/Arity, How),
        abolish_table_subgoals(Module:Head),
        '$table_forget'(Name, Arity, Module)
    ;   true
    ),
    '$table_undeclare'(Others).

'$table_is_own'(Module, Head, Property) :-
    '$predicate_has'(Module, Head, Property),
    '$predicate_has'(Module, Head, implementation_module(Module)).

'$table_forget'(Name, Arity, Module) :-
    retractall(system:'$tabled'(Name, Arity, Module, _)),
    retractall(system:'$table_option'(Name, Arity, Module, _)).

% All of a declaration is checked before any of it takes effect.
'$table_specs'(Spec, Declarations) :-
    must_be(acyclic, Spec),
    '$table_specs'(Spec, user, [], Declarations, []).

'$table_specs'(Spec, _, _, _, _) :-
    var(Spec), !,
    instantiation_error(Spec).
'$table_specs'([], _, _, Tail, Tail) :- !.
'$table_specs'([First|Rest], Module, Options, Declarations, Tail) :- !,
    '$table_specs'((First, Rest), Module, Options, Declarations, Tail).
'$table_specs'((First, Rest), Module, Options, Declarations, Tail) :- !,
    '$table_specs'(First, Module, Options, Declarations, Middle),
    '$table_specs'(Rest, Module, Options, Middle, Tail).
'$table_specs'(Module:Spec, _, Options, Declarations, Tail) :- !,
    must_be(atom, Module),
    '$table_specs'(Spec, Module, Options, Declarations, Tail).
'$table_specs'(as(Spec, Given), Module, Outer, Declarations, Tail) :- !,
    '$table_options'(Given, Options, Outer),
    '$table_specs'(Spec, Module, Options, Declarations, Tail).
'$table_specs'(Spec, Module, Options, [declared(Module, Name, Modes, Options)|Tail], Tail) :-
    '$table_modes'(Spec, Module, Name, Modes).

'$table_options'(Given, Options, Tail) :-
    must_be(callable, Given),
    (   Given = (First, Rest)
    ->  '$table_options'(First, Options, Middle),
        '$table_options'(Rest, Middle, Tail)
    ;   memberchk(Given, [incremental, opaque, dynamic])
    ->  Options = [Given|Tail]
    ;   Given == monotonic
    ->  Options = [incremental|Tail]
    ;   memberchk(Given, [variant, subsumptive, private, shared, lazy])
    ->  Options = Tail
    ;   throw(error(domain_error(table_option, Given), context((table)/1, 'this kind of tabling is not supported')))
    ).

'$table_modes'(Name//Count, Module, Name, Modes) :- !,
    must_be(nonneg, Count),
    Arity is Count + 2,
    '$table_modes'(Name/Arity, Module, Name, Modes).
'$table_modes'(Name/Arity, _, Name, Modes) :- !,
    must_be(atom, Name),
    must_be(between(0, 1024), Arity),
    findall(index, between(1, Arity, _), Modes).
'$table_modes'(Head, Module, Name, Modes) :-
    must_be(callable, Head),
    Head =.. [Name|Given],
    maplist(system:'$table_mode'(Module), Given, Modes).

'$table_mode'(Module, Given, Mode) :-
    (   ( var(Given) ; Given == index ; Given == (+) )
    ->  Mode = index
    ;   Given == (-)
    ->  Mode = first
    ;   memberchk(Given, [first, last, min, max, sum])
    ->  Mode = Given
    ;   Given = lattice(Spec)
    ->  '$table_closure'(Spec, Module, Closure),
        Mode = lattice(Closure)
    ;   Given = po(Spec)
    ->  '$table_closure'(Spec, Module, Closure),
        Mode = po(Closure)
    ;   domain_error(tabled_mode, Given)
    ).

'$table_closure'(Spec, Module, Closure) :-
    must_be(callable, Spec),
    (   Spec = Other:Inner
    ->  '$table_closure'(Inner, Other, Closure)
    ;   Spec = Name/_
    ->  '$table_closure'(Name, Module, Closure)
    ;   functor(Spec, Name, _),
        Closure = Module:Name
    ).

% For predicate_property/2.
'$table_property'(Module, Head, Property) :-
    '$predicate_has'(Module, Head, tabled),
    '$predicate_has'(Module, Head, implementation_module(Owner)),
    functor(Head, Name, Arity),
    ( Property = variant ; member(Property, [incremental, opaque]), '$table_option'(Name, Arity, Owner, Property) ).

% For listing/1.
'$table_list_declaration'(Module, Name/Arity) :-
    '$tabled'(Name, Arity, Module, Modes),
    (   member(Mode, Modes), Mode \== index
    ->  format("% tabled using answer subsumption~n")
    ;   ( '$table_option'(Name, Arity, Module, incremental) -> Kind = incremental ; Kind = variant ),
        format(":- table ~q as ~w.~n~n", [Name/Arity, Kind])
    ).

%! abolish_table_subgoals(:Goal): Forgets the tables whose calls unify with Goal.
abolish_table_subgoals(Goal) :-
    strip_module(Goal, _, Plain),
    must_be(callable, Plain),
    '$tables_like'(Goal, Tables),
    '$table_abolish_each'(Tables).

%! abolish_module_tables(+Module): Forgets the tables of the predicates of Module.
abolish_module_tables(Module) :-
    must_be(atom, Module),
    forall(( '$tabled'(Name, Arity, Module, _), functor(Head, Name, Arity) ), abolish_table_subgoals(Module:Head)).

%! abolish_private_tables: The same as abolish_all_tables/0, since no table is shared.
abolish_private_tables :- abolish_all_tables.

%! abolish_shared_tables: The same as abolish_all_tables/0, since the option shared changes nothing.
abolish_shared_tables :- abolish_all_tables.

'$table_abolish_each'([]).
'$table_abolish_each'([Table|Tables]) :-
    '$table_abolish'(Table),
    '$table_abolish_each'(Tables).

%! current_table(:Goal, -Table): Table is that of a variant of Goal, or of each call in turn if Goal is unbound.
current_table(Goal, Table) :-
    '$context'(Goal, user, Module, Plain),
    (   nonvar(Plain), nonvar(Module)
    ->  '$table_of_variant'(Module:Plain, Table)
    ;   '$tables_like'(_, Tables),
        member(Table, Tables),
        '$table_status'(Table, Module:Plain, _, _, _)
    ).
