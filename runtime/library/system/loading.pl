% What a program can ask about loading, and the expansion of terms and goals.

:- dynamic '$source_file'/2, '$included'/3, '$vpi_declared'/2.
:- dynamic term_expansion/2, term_expansion/4, goal_expansion/2, goal_expansion/4.
:- dynamic user:term_expansion/2, user:term_expansion/4, user:goal_expansion/2, user:goal_expansion/4.
:- multifile term_expansion/2, term_expansion/4, goal_expansion/2, goal_expansion/4.
:- multifile user:term_expansion/2, user:term_expansion/4, user:goal_expansion/2, user:goal_expansion/4.
:- dynamic user:file_search_path/2, user:library_directory/1.
:- multifile user:file_search_path/2, user:library_directory/1.
:- meta_predicate autoload(:), autoload(:, +), load_files(:), source_file(:, ?).

%! autoload(:File): The same as use_module/1.
autoload(File) :-
    use_module(File).

%! autoload(:File, +Imports): The same as use_module/2.
autoload(File, Imports) :-
    use_module(File, Imports).

%! load_files(:Files): The same as consult/1.
load_files(Files) :-
    consult(Files).

%! source_file(?File): File is the full name of a loaded file.
source_file(File) :-
    '$source_file'(File, _).

%! source_file(:Head, ?File): The predicate of Head was loaded from File.
source_file(Head, File) :-
    predicate_property(Head, file(File)).

%! source_location(-File, -Line): The term being loaded starts on Line of File.
source_location(File, Line) :-
    '$load_context'(_, _, File, Line, _).

%! prolog_load_context(?Key, ?Value): Tells the module, source, file, directory, term or variable_names being loaded.
prolog_load_context(module, Module) :-
    '$source_module'(Module).
prolog_load_context(source, Source) :-
    '$load_context'(_, Source, _, _, _).
prolog_load_context(file, File) :-
    '$load_context'(_, _, File, _, _).
prolog_load_context(directory, Directory) :-
    '$load_context'(_, _, File, _, _),
    file_directory_name(File, Directory).
prolog_load_context(term, Term) :-
    '$load_context'(_, _, _, _, Term-_).
prolog_load_context(variable_names, Names) :-
    '$load_context'(_, _, _, _, _-Names).

'$source_module'(Module) :-
    (   '$load_context'(Loading, _, _, _, _)
    ->  Module = Loading
    ;   Module = user
    ).

'$alias_folders'(Alias, Folders) :-
    findall(Folder, '$alias_folder'(Alias, Folder), Folders).

'$alias_folder'(library, Folder) :-
    user:library_directory(Folder).
'$alias_folder'(Alias, Folder) :-
    Spec =.. [Alias, ''],
    '$spelled_path'(Spec, 0, Folder).

'$no_matching_rule'(Goal) :-
    functor(Goal, Name, Arity),
    throw(error(existence_error(matching_rule, Goal), context(Name/Arity, _))).

%! expand_term(+Term, -Expanded): Expanded is the clause, or list of clauses, that loading Term would give.
expand_term(Term, Expanded) :-
    must_be(acyclic, Term),
    '$source_module'(Module),
    '$apply_term_hooks'(Module, Term, Terms),
    '$expand_bodies'(Terms, Module, Clauses),
    (   Clauses = [Clause]
    ->  Expanded = Clause
    ;   Expanded = Clauses
    ).

%! expand_goal(+Goal, -Expanded): Expanded is Goal after goal_expansion/2.
expand_goal(Goal, Expanded) :-
    must_be(acyclic, Goal),
    '$source_module'(Module),
    '$expand_goal'(Goal, Module, [], Result),
    Expanded = Result.

'$expand_bodies'([], _, []).
'$expand_bodies'([Term|Terms], Module, [Clause|Clauses]) :-
    (   dcg_translate_rule(Term, Rule)
    ->  '$expand_goals'(Module, Rule, Clause)
    ;   '$expand_goals'(Module, Term, Clause)
    ),
    '$expand_bodies'(Terms, Module, Clauses).

'$hook'(Module, Name, From, To) :-
    (   Goal =.. [Name, From, _, To, _]
    ;   Goal =.. [Name, From, To]
    ),
    '$has_hook'(Module, Goal),
    call(Module:Goal),
    !.

'$apply_term_hooks'(Module, Term, Terms) :-
    '$scopes'(Module, Modules),
    '$apply_hooks_of'(Modules, [Term], Terms).

'$apply_hooks_of'([], Terms, Terms).
'$apply_hooks_of'([Module|Modules], Terms0, Terms) :-
    '$apply_hook_to'(Terms0, Module, Terms1),
    '$apply_hooks_of'(Modules, Terms1, Terms).

'$apply_hook_to'([], _, []).
'$apply_hook_to'([Term|Terms], Module, Expanded) :-
    (   nonvar(Term),
        '$hook'(Module, term_expansion, Term, Result)
    ->  (   is_list(Result)
        ->  append(Result, Rest, Expanded)
        ;   Expanded = [Result|Rest]
        )
    ;   Expanded = [Term|Rest]
    ),
    '$apply_hook_to'(Terms, Module, Rest).

'$expand_goals'(Module, Clause, Expanded) :-
    (   var(Clause)
    ->  Expanded = Clause
    ;   Clause = (Head :- Body0)
    ->  Expanded = (Head :- Body),
        '$expand_goal'(Body0, Module, [], Body)
    ;   Clause = (Head0 => Body0)
    ->  Expanded = (Head => Body),
        (   nonvar(Head0),
            Head0 = (Pattern, Guard0)
        ->  Head = (Pattern, Guard),
            '$expand_goal'(Guard0, Module, [], Guard)
        ;   Head = Head0
        ),
        '$expand_goal'(Body0, Module, [], Body)
    ;   Clause = (:- Body0)
    ->  Expanded = (:- Body),
        '$expand_goal'(Body0, Module, [], Body)
    ;   Expanded = Clause
    ).

% Open holds the goals whose expansions are being expanded. Meeting one of them again ends that.
'$expand_goal'(Goal, Module, Open, Expanded) :-
    (   \+ callable(Goal)
    ->  Expanded = Goal
    ;   Goal = Inner:Plain
    ->  (   atom(Inner)
        ->  Expanded = Inner:Result,
            '$expand_goal'(Plain, Inner, Open, Result)
        ;   Expanded = Goal
        )
    ;   \+ ( member(Earlier, Open), Earlier == Goal ),
        '$scopes'(Module, Modules),
        member(Owner, Modules),
        '$hook'(Owner, goal_expansion, Goal, Next)
    ->  length(Open, Depth),
        (   Depth < 256
        ->  '$expand_goal'(Next, Module, [Goal|Open], Result)
        ;   throw(error(resource_error(goal_expansion_depth), _))
        ),
        % Left of `;`, a bare condition would take the other branch for its own.
        (   nonvar(Result),
            ( Result = (_ -> _) ; Result = (_ *-> _) )
        ->  Expanded = (Result, true)
        ;   Expanded = Result
        )
    ;   '$goal_modes'(Goal, Module, Modes)
    ->  Goal =.. [Name|Arguments],
        '$expand_arguments'(Arguments, Modes, Module, Open, Results),
        Expanded =.. [Name|Results]
    ;   Expanded = Goal
    ).

'$goal_modes'((_, _), _, [0, 0]).
'$goal_modes'((_ ; _), _, [0, 0]).
'$goal_modes'((_ -> _), _, [0, 0]).
'$goal_modes'((_ *-> _), _, [0, 0]).
'$goal_modes'(\+ _, _, [0]).
'$goal_modes'(call(_), _, [0]).
'$goal_modes'(Goal, Module, Modes) :-
    functor(Goal, Name, Arity),
    functor(Head, Name, Arity),
    (   '$meta_predicate'(Head, Module)
    ->  true
    ;   predicate_property(Module:Goal, meta_predicate(Head))
    ),
    Head =.. [_|Modes].

'$expand_arguments'([], [], _, _, []).
'$expand_arguments'([Argument|Arguments], [Mode|Modes], Module, Open, [Result|Results]) :-
    '$expand_argument'(Mode, Argument, Module, Open, Result),
    '$expand_arguments'(Arguments, Modes, Module, Open, Results).

'$expand_argument'(Mode, Argument, Module, Open, Result) :-
    (   Mode == (^),
        nonvar(Argument),
        Argument = Free^Goal
    ->  Result = Free^Inner,
        '$expand_argument'(Mode, Goal, Module, Open, Inner)
    ;   ( Mode == 0 ; Mode == (^) )
    ->  '$expand_goal'(Argument, Module, Open, Result)
    ;   Result = Argument
    ).
