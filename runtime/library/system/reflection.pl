% What a program can ask about its predicates and modules.

:- iso([current_predicate/1]).

:- meta_predicate
    current_predicate(:),
    current_predicate(?, :),
    predicate_property(:, ?),
    listing(:).

:- dynamic '$wrapper_names'/3.

%! current_predicate(:Name/Arity): The program defines the predicate Name/Arity.
current_predicate(Indicator) :-
    '$context'(Indicator, user, Outer, Plain),
    (   '$indicator_pattern'(Plain, Outer, Module, Name, Arity)
    ->  '$visible_predicates'(Module, Name, Arity, Found),
        ( var(Module) -> Holder = Module ; true ),
        member(Holder:Name/Arity, Found),
        ( Plain = _//Visible -> Arity >= 2, Visible is Arity - 2 ; true )
    ;   '$raise'(type_error(predicate_indicator, Plain), current_predicate/1)
    ).

% As in SWI-Prolog, a module also lists what it inherits, even if a namesake hides that.
'$visible_predicates'(Module, Name, Arity, Found) :-
    (   atom(Module), Module \== user, \+ ground(Name/Arity)
    ->  '$scopes'(Module, [_|Inherited]),
        '$predicates_of'([Module|Inherited], Name, Arity, Found)
    ;   '$current_predicates'(Module, Name, Arity, Found)
    ).

'$predicates_of'([], _, _, []).
'$predicates_of'([Scope|Scopes], Name, Arity, Found) :-
    '$current_predicates'(Scope, Name, Arity, Own),
    ( Scopes == [system] -> Others = [] ; '$predicates_of'(Scopes, Name, Arity, Others) ),
    append(Own, Others, Found).

'$indicator_pattern'(Pattern, Outer, Module, Name, Arity) :-
    (   Pattern = Qualified/Arity
    ->  true
    ;   Pattern = Qualified//Visible,
        ( var(Visible) -> true ; integer(Visible), Arity is Visible + 2 )
    ),
    '$context'(Qualified, Outer, Module, Name),
    ( var(Module) -> true ; atom(Module) ),
    ( var(Name) -> true ; atom(Name) ),
    ( var(Arity) -> true ; integer(Arity), Arity >= 0 ).

%! current_predicate(?Name, :Head): Head is the most general goal of a predicate called Name.
current_predicate(Name, Head) :-
    '$context'(Head, user, Module, Plain),
    (   nonvar(Plain)
    ->  callable(Plain),
        functor(Plain, Name, _)
    ;   true
    ),
    '$known_head'(Module, Name, Plain),
    '$predicate_has'(Module, Plain, defined).

% Fills in whichever of the module and the head is unbound.
'$known_head'(Module, Name, Head) :-
    (   nonvar(Module),
        nonvar(Head)
    ->  true
    ;   (   nonvar(Head)
        ->  functor(Head, Name, Arity)
        ;   true
        ),
        '$current_predicates'(Module, Name, Arity, Found),
        member(Module:Name/Arity, Found),
        functor(Head, Name, Arity)
    ).

%! predicate_property(:Head, ?Property): Property, such as dynamic, built_in or number_of_clauses(N), holds of Head's predicate.
predicate_property(Head, Property) :-
    '$context'(Head, user, Module, Plain),
    ( var(Plain) -> true ; callable(Plain) ),
    '$known_head'(Module, _, Plain),
    (   var(Property)
    ->  '$property_name'(Property)
    ;   true
    ),
    '$predicate_property'(Module, Plain, Property).

'$predicate_property'(Module, Head, Property) :-
    (   Property = meta_predicate(_),
        functor(Head, Name, Arity),
        '$only_transparent'(Name, Arity),
        '$predicate_has'(Module, Head, built_in)
    ->  fail
    ;   '$predicate_has'(Module, Head, Property)
    ->  true
    ;   '$declared_property'(Property, Module, Head)
    ->  true
    ).

% These take their caller's module in an argument. SWI-Prolog gives them no modes, and a program that
% compiles Prolog takes modes to mean that goals are passed.
'$only_transparent'(abolish, _).
'$only_transparent'(clause, 3).
'$only_transparent'(context_module, 1).
'$only_transparent'(copy_predicate_clauses, 2).
'$only_transparent'(current_predicate, 1).
'$only_transparent'(export, 1).
'$only_transparent'(import, 1).
'$only_transparent'((meta_predicate), 1).
'$only_transparent'(nth_clause, 3).
'$only_transparent'(set_module, 1).
'$only_transparent'(strip_module, 3).
'$only_transparent'(write_term, _).

'$declared_property'(meta_predicate(Declared), Module, Head) :-
    '$predicate_has'(Module, Head, implementation_module(Owner)),
    functor(Head, Name, Arity),
    functor(Modes, Name, Arity),
    '$meta_predicate'(Modes, Owner),
    Declared = Modes.
'$declared_property'(det, Module, Head) :-
    '$predicate_has'(Module, Head, implementation_module(Owner)),
    functor(Head, Name, Arity),
    '$determinate'(Name, Arity, Owner, _).
'$declared_property'(wrapped(Names), Module, Head) :-
    '$predicate_has'(Module, Head, implementation_module(Owner)),
    '$wrapper_names'(Head, Owner, Names),
    Names \== [].
'$declared_property'(tabled(Property), Module, Head) :-
    '$table_property'(Module, Head, Property).
'$declared_property'(incremental, Module, Head) :-
    '$table_property'(Module, Head, incremental).
'$declared_property'(exported, Module, Head) :-
    '$module'(Module, _, _, Exports),
    functor(Head, Name, Arity),
    memberchk(Name/Arity, Exports).

'$property_name'(Property) :-
    member(Property,
           [ interpreted, visible, built_in, foreign, static, (dynamic), exported, imported_from(_),
             transparent, meta_predicate(_), file(_), line_count(_), (multifile), (discontiguous), iso, relation,
             number_of_clauses(_), number_of_rules(_), last_modified_generation(_), system, defined, det, ssu,
             tabled, tabled(_), incremental, wrapped(_)
           ]).

%! current_module(?Module): Module is the name of a module. That of a library counts once it has been loaded.
current_module(Module) :-
    '$any_module'(Module, Class, File, _),
    (   Class == library,
        File \== []
    ->  '$uses_library'(Module)
    ;   true
    ).

'$any_module'(Module, Class, File, Exports) :-
    (   var(Module)
    ->  '$modules'(Modules),
        member(Module, Modules)
    ;   true
    ),
    '$module'(Module, Class, File, Exports).

%! module_property(?Module, ?Property): Property is class(user, library or system), file(File) or exports(Indicators).
module_property(Module, Property) :-
    '$any_module'(Module, Class, File, Exports),
    (   File == []
    ->  Properties = [class(Class), exports(Exports)]
    ;   Properties = [class(Class), file(File), exports(Exports)]
    ),
    (   var(Property)
    ->  member(Property, Properties)
    ;   memberchk(Property, Properties)
    ).

%! default_module(+Module, ?Scope): Scope is Module or a module that it inherits from, nearest first.
default_module(Module, Scope) :-
    '$scopes'(Module, Scopes),
    member(Scope, Scopes).

%! import_module(+Module, ?Parent): Module inherits directly from Parent.
import_module(Module, Parent) :-
    '$scopes'(Module, [_, Parent|_]).

%! listing: Writes every predicate of module user as source text.
listing :-
    listing(user:_).

%! listing(:What): Writes as source text the predicates with a name or an indicator, or a list of those.
listing(What) :-
    '$context'(What, user, Module, Plain),
    (   is_list(Plain)
    ->  forall(member(One, Plain), listing(Module:One))
    ;   (   atom(Plain)
        ->  Pattern = Plain/_
        ;   Pattern = Plain
        ),
        '$indicator_pattern'(Pattern, Module, Owner, Name, Arity)
    ->  '$listed_predicates'(Owner, Name, Arity, Found),
        forall(member(Predicate, Found), '$list_predicate'(Predicate))
    ;   '$raise'(type_error(predicate_indicator, Plain), listing/1)
    ).

% A name that the program does not define may be another module's own, or else the library's.
'$listed_predicates'(Module, Name, Arity, Found) :-
    '$current_predicates'(Module, Name, Arity, Named),
    (   var(Name)
    ->  exclude(system:'$is_supplied', Named, Own)
    ;   Own = Named
    ),
    (   Own == [],
        nonvar(Name)
    ->  '$current_predicates'(system, Name, Arity, Supplied),
        '$current_predicates'(_, Name, Arity, Elsewhere),
        exclude(system:'$is_supplied_or_imported', Elsewhere, Private),
        ( Private == [] -> Found = Supplied ; Found = Private )
    ;   Found = Own
    ).

'$is_supplied_or_imported'(Module:Name/Arity) :-
    functor(Head, Name, Arity),
    ( '$is_supplied'(Module:Name/Arity) -> true ; \+ '$predicate_has'(Module, Head, implementation_module(Module)) ).

'$is_supplied'(Module:Name/Arity) :-
    functor(Head, Name, Arity),
    '$predicate_has'(Module, Head, file(File)),
    sub_atom(File, 0, _, _, 'library/').

'$list_predicate'(Module:Name/Arity) :-
    functor(Head, Name, Arity),
    (   '$predicate_has'(Module, Head, built_in)
    ->  format("%   Built in: ~q~n", [Name/Arity])
    ;   include(system:'$has_property'(Module, Head), [dynamic, multifile], Declarations),
        forall(member(Declaration, Declarations), '$list_declaration'(Declaration, Name/Arity)),
        ( Declarations == [] -> true ; nl ),
        ( '$predicate_has'(Module, Head, tabled) -> ignore('$table_list_declaration'(Module, Name/Arity)) ; true ),
        (   '$predicate_has'(Module, Head, ssu)
        ->  forall(rule(Module:Head, Rule), portray_clause(Rule))
        ;   '$clause_references'(Module, Head, References)
        ->  forall(member(Reference, References), '$list_clause'(Reference))
        ;   forall(clause(Module:Head, true), portray_clause(Head))
        )
    ),
    nl.

'$list_declaration'(Declaration, Indicator) :-
    (   current_op(_, fx, Declaration)
    ->  format(":- ~w ~q.~n", [Declaration, Indicator])
    ;   format(":- ~w(~q).~n", [Declaration, Indicator])
    ).

'$list_clause'(Reference) :-
    '$referenced_clause'(Reference, _, Head, Body),
    (   Body == true
    ->  portray_clause(Head)
    ;   portray_clause((Head :- Body))
    ).

'$has_property'(Module, Head, Property) :- '$predicate_has'(Module, Head, Property).
