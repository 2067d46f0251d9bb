% Refusing to read an incomplete table where more answers could undo a conclusion.
%
% A running goal does not show whether it stands under \+ or findall/3, so the first such read
% searches the clauses that lie between the two tables. A goal's place is `plain` if more solutions
% of it only give its clause more solutions, and otherwise `decisive`.

:- dynamic '$table_may_read'/2, '$table_searched'/4.

'$table_check_read'(ReaderModule:ReaderGoal, ReadModule:ReadGoal, Culprit) :-
    functor(ReaderGoal, Name, Count),
    functor(ReadGoal, ReadName, ReadCount),
    ( ground(ReaderGoal) -> Reader = ground(ReaderModule:Name/Count) ; Reader = ReaderModule:Name/Count ),
    Read = ReadModule:ReadName/ReadCount,
    (   '$table_may_read'(Reader, Read)
    ->  true
    ;   retractall(system:'$table_searched'(_, _, _, _)),
        '$table_extend'(ReaderGoal, [answer], Worker),
        '$table_clauses_decide'(Worker, ReaderModule, plain, Read)
    ->  throw(error(permission_error(access, incomplete_table, Culprit),
                    context(_, 'recursion through negation, findall/3, a condition or a cut is not supported')))
    ;   assertz(system:'$table_may_read'(Reader, Read))
    ).

% Goal may lead to a call of Read in a decisive place.
'$table_decides'(Goal, _, Place, _) :-
    var(Goal), !,
    Place == decisive.
'$table_decides'(Module:Goal, _, Place, Read) :- !,
    ( atom(Module) -> '$table_decides'(Goal, Module, Place, Read) ; Place == decisive ).
'$table_decides'('$table_call'(Module, Worker, _, _), _, Place, ReadModule:Name/Count) :- !,
    Place == decisive,
    Module == ReadModule,
    functor(Worker, Name, Count).
'$table_decides'(Goal, Module, Place, Read) :-
    '$table_control'(Goal, [First|Rest]), !,
    (   (   ( Goal = (_ ; _) ; Goal = (_, Second), \+ '$table_cuts'(Second) )
        ->  '$table_decides'(First, Module, Place, Read)
        ;   '$table_decides'(First, Module, decisive, Read)
        )
    ;   Rest = [Last],
        '$table_decides'(Last, Module, Place, Read)
    ).
'$table_decides'(Goal, Module, Place, Read) :-
    callable(Goal),
    Goal =.. [Name|Arguments],
    (   Name == call,
        Arguments = [Closure|Extra]
    ->  length(Extra, Count),
        '$table_closure_decides'(Closure, Count, Module, Place, Read)
    ;   Name == (>>),
        Arguments = [_, Body|_]
    ->  '$table_any_use_decides'(Body, Module, Place, Read)
    ;   '$predicate_has'(Module, Goal, implementation_module(Owner)),
        (   '$module'(Owner, Class, _, _),
            Class \== user
        ->  '$table_library_decides'(Goal, Module, Place, Read)
        ;   '$table_clauses_decide'(Goal, Owner, Place, Read)
        ;   % The program's own predicates may call their arguments without declaring it.
            Place == plain,
            member(Argument, Arguments),
            '$table_any_use_decides'(Argument, Module, Place, Read)
        )
    ).

'$table_clauses_decide'(Goal, Module, Place, Read) :-
    functor(Goal, Name, Arity),
    \+ '$table_searched'(Name, Arity, Module, Place),
    assertz(system:'$table_searched'(Name, Arity, Module, Place)),
    \+ '$predicate_has'(Module, Goal, number_of_rules(0)),
    '$clause_references'(Module, Goal, References),
    member(Reference, References),
    '$referenced_clause'(Reference, _, _, Body),
    (   % A ground call has one answer, so a cut just before that is added loses nothing.
        ground(Goal),
        comma_list(Body, Goals),
        append(Before, [Cut, Last], Goals),
        subsumes_term((!, '$table_add'(_)), (Cut, Last))
    ->  comma_list(Searched, [true|Before])
    ;   Searched = Body
    ),
    '$table_decides'(Searched, Module, Place, Read).

% tnot/1 makes an exact check of its own.
'$table_library_decides'(Goal, Module, Outer, Read) :-
    functor(Goal, Name, _),
    Name \== tnot,
    '$declared_property'(meta_predicate(Modes), Module, Goal),
    ( memberchk(Name, [catch, maplist, foldl, phrase, call_dcg, ^, /]) -> Place = Outer ; Place = decisive ),
    functor(Modes, _, Arity),
    between(1, Arity, Position),
    arg(Position, Modes, Mode),
    arg(Position, Goal, Argument),
    (   Mode == (//), callable(Argument)
    ->  dcg_translate_rule((body --> Argument), (_ :- Body)),
        '$table_decides'(Body, Module, Place, Read)
    ;   ( integer(Mode) -> Count = Mode ; memberchk(Mode, [^, //]), Count = 0 ),
        '$table_closure_decides'(Argument, Count, Module, Place, Read)
    ).

'$table_any_use_decides'(Closure, Module, Place, Read) :-
    between(0, 7, Count),
    '$table_closure_decides'(Closure, Count, Module, Place, Read).

'$table_closure_decides'(Qualified, Count, Outer, Place, Read) :-
    strip_module(Outer:Qualified, Module, Closure),
    (   callable(Closure)
    ->  length(Extra, Count),
        '$table_extend'(Closure, Extra, Goal),
        ( Count == 0 -> true ; \+ '$table_control'(Goal, _) ),
        '$table_decides'(Goal, Module, Place, Read)
    ;   var(Closure),
        Place == decisive
    ).
