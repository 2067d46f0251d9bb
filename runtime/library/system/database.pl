% The clause database: the built-ins that backtrack over clauses, and the recorded database.

:- iso([clause/2, retract/1]).

:- meta_predicate
    clause(:, ?),
    clause(:, ?, ?),
    retract(:),
    nth_clause(:, ?, ?),
    abolish(:, +).

:- dynamic '$record'/2.

%! retract(:Clause): Removes a clause that unifies with Clause, and on backtracking the next.
retract(Clause) :-
    '$retract_first'(Clause, Cursor),
    (   Cursor == []
    ->  true
    ;   integer(Cursor)
    ->  '$relation_retract'(Cursor, Clause)
    ;   '$each_cursor'(Cursor, At),
        '$retract_at'(At, Clause)
    ).

%! clause(:Head, ?Body): Head :- Body is a clause. The body of a fact is true.
clause(Head, Body) :-
    '$clause_first'(Head, Body, Cursor),
    (   Cursor == []
    ->  true
    ;   integer(Cursor)
    ->  '$relation_clause'(Cursor, Head, Body, _)
    ;   '$each_cursor'(Cursor, At),
        '$clause_at'(At, Head, Body)
    ).

%! clause(:Head, ?Body, ?Reference): As clause/2, and Reference names the clause.
clause(Head, Body, Reference) :-
    (   var(Reference)
    ->  '$clause_cursor'(Head, Body, Cursor),
        (   integer(Cursor)
        ->  '$relation_clause'(Cursor, Head, Body, Reference)
        ;   '$each_cursor'(Cursor, At),
            '$clause_at'(At, Head, Body),
            '$cursor_reference'(At, Reference)
        )
    ;   '$referenced_clause'(Reference, Module, Plain, Body),
        '$relative_head'(Head, Module, Plain)
    ).

% The last candidate leaves no choice point.
'$each_cursor'(Cursor, At) :-
    (   '$cursor_rest'(Cursor, Rest)
    ->  (   At = Cursor
        ;   '$each_cursor'(Rest, At)
        )
    ;   At = Cursor
    ).

% Unifies Head with Module:Plain, leaving out the module where the caller would not need it.
'$relative_head'(Head, Module, Plain) :-
    '$context'(Head, user, Context, Wanted),
    (   Context = Module
    ->  Wanted = Plain
    ;   var(Wanted)
    ->  Wanted = Module:Plain
    ;   '$predicate_has'(Context, Plain, implementation_module(Module)),
        Wanted = Plain
    ).

% Takes the modules off a term. The innermost may be unbound.
'$context'(Term, Outer, Module, Plain) :-
    (   nonvar(Term),
        Term = Inner:Rest,
        \+ compound(Inner),
        acyclic_term(Term)
    ->  '$context'(Rest, Inner, Module, Plain)
    ;   Module = Outer,
        Plain = Term
    ).

%! nth_clause(:Head, ?N, ?Reference): Reference names the Nth clause of the predicate of Head.
nth_clause(Head, N, Reference) :-
    (   var(Reference)
    ->  '$context'(Head, user, Module, Plain)
    ;   '$referenced_clause'(Reference, Module, Plain, _)
    ),
    functor(Plain, Name, Arity),
    functor(General, Name, Arity),
    (   var(Reference),
        var(N)
    ->  call_nth(system:clause(Module:General, _, Reference), N)
    ;   call_nth(system:clause(Module:General, _, Found), N),
        Found = Reference
    ->  '$relative_head'(Head, Module, General)
    ).

%! clause_property(+Reference, ?Property): Property is fact, erased, predicate(PI), module(M), file(F) or line_count(L).
clause_property(Reference, Property) :-
    (   '$referenced_clause'(Reference, Module, Head, Body)
    ->  (   var(Property)
        ->  '$clause_property'(Property, Reference, Module, Head, Body)
        ;   '$clause_property'(Property, Reference, Module, Head, Body)
        ->  true
        )
    ;   Property = erased
    ).

'$clause_property'(file(File), Reference, _, _, _) :-
    '$clause_source'(Reference, File, _).
'$clause_property'(source(File), Reference, _, _, _) :-
    '$clause_source'(Reference, File, _).
'$clause_property'(line_count(Line), Reference, _, _, _) :-
    '$clause_source'(Reference, _, Line).
'$clause_property'(fact, _, _, _, true).
'$clause_property'(module(Module), _, Module, _, _).
'$clause_property'(predicate(Module:Name/Arity), _, Module, Head, _) :-
    functor(Head, Name, Arity).

%! instance(+Reference, -Term): Term is the record, or the clause as Head :- Body, that Reference names.
instance(Reference, Term) :-
    '$referenced_clause'(Reference, Module, Head, Body),
    (   Module == system,
        Head = '$record'(_, Value)
    ->  '$constrain_record'(Body),
        Term = Value
    ;   Term = (Head :- Body)
    ).

%! abolish(:Name, +Arity): The same as abolish(Name/Arity).
abolish(Name, Arity) :-
    abolish(Name/Arity).

%! recorda(+Key, @Term): Records a copy of Term first under Key: an atom, an integer or a functor.
recorda(Key, Term) :-
    recorda(Key, Term, _).

%! recorda(+Key, @Term, -Reference): As recorda/2, and Reference names the record.
recorda(Key, Term, Reference) :-
    '$record_key'(Key, Filed),
    '$record_clause'(Filed, Term, Clause),
    asserta(system:Clause, Reference).

%! recordz(+Key, @Term): Records a copy of Term last under Key.
recordz(Key, Term) :-
    recordz(Key, Term, _).

%! recordz(+Key, @Term, -Reference): As recordz/2, and Reference names the record.
recordz(Key, Term, Reference) :-
    '$record_key'(Key, Filed),
    '$record_clause'(Filed, Term, Clause),
    assertz(system:Clause, Reference).

%! recorded(?Key, ?Term): Term is recorded under Key.
recorded(Key, Term) :-
    '$record_pattern'(Key, Filed),
    '$record'(Filed, Term),
    '$record_found'.

% An inference limit counts calls, so this one makes each retry count.
'$record_found'.

%! recorded(?Key, ?Term, ?Reference): As recorded/2, and Reference names the record.
recorded(Key, Term, Reference) :-
    '$record_pattern'(Key, Filed),
    clause(system:'$record'(Filed, Term), Body, Reference),
    '$constrain_record'(Body).

% A clause has plain variables, so the record of a constrained term is a rule that constrains them again.
'$record_clause'(Filed, Term, Clause) :-
    term_attvars(Term, Variables),
    (   Variables == []
    ->  Clause = '$record'(Filed, Term)
    ;   member(Variable, Variables),
        get_attr(Variable, clpfd, _)
    ->  copy_term(Term, Copy, Goals),
        Clause = ('$record'(Filed, Given) :- maplist(user:call, Goals), Given = Copy)
    ;   maplist(system:get_attrs, Variables, Attributes),
        Clause = ('$record'(Filed, Given) :- maplist(system:put_attrs, Variables, Attributes), Given = Term)
    ).

'$constrain_record'(Body) :-
    ( Body == true -> true ; call(Body) ).

%! current_key(?Key): Something is recorded under Key.
current_key(Key) :-
    (   var(Key)
    ->  findall(Name/Arity, ('$record'(Filed, _), functor(Filed, Name, Arity)), Keys),
        sort(Keys, Distinct),
        member(KeyName/KeyArity, Distinct),
        functor(Key, KeyName, KeyArity)
    ;   \+ \+ recorded(Key, _)
    ).

'$record_pattern'(Key, Filed) :-
    (   var(Key)
    ->  Filed = Key
    ;   '$record_key'(Key, Filed)
    ).

'$record_key'(Key, Filed) :-
    (   ( atom(Key) ; integer(Key) )
    ->  Filed = Key
    ;   compound(Key)
    ->  functor(Key, Name, Arity),
        functor(Filed, Name, Arity)
    ;   var(Key)
    ->  throw(error(instantiation_error, _))
    ;   throw(error(type_error(key, Key), _))
    ).
