:- module(session, [make/0, module/1, stackusage/0, '$begin_execution'/0, '$check_program'/0]).

% Commands for working at the prompt.

%! make: Loads again each file that has changed since it was loaded, or that includes one that has, and warns of undefined predicates.
make :-
    findall(File, ( '$source_file'(File, Time), is_outdated(File, Time) ), Files),
    forall(member(File, Files), reload(File)),
    '$check_program'.

'$check_program' :-
    '$warn_of_calls'.

is_outdated(File, Time) :-
    (   has_changed(File, Time)
    ;   '$included'(File, Part, PartTime),
        has_changed(Part, PartTime)
    ),
    !.

has_changed(File, Time) :-
    is_absolute_file_name(File),
    exists_file(File),
    time_file(File, Now),
    Now =\= Time.

reload(File) :-
    (   module_property(Module, file(File))
    ->  ( is_used_at_prompt(Module) -> Imports = all ; Imports = [] ),
        load_files(user:File, [imports(Imports)])
    ;   home(File, Module),
        load_files(Module:File, [])
    ),
    format(user_error, "% reloaded ~w~n", [File]).

is_used_at_prompt(Module) :-
    module_property(Module, exports(Exports)),
    forall(member(Name/Arity, Exports),
           ( functor(Head, Name, Arity), predicate_property(user:Head, imported_from(Module)) )).

% The module into which a plain file was loaded.
home(File, Module) :-
    (   module_property(Module, class(user)),
        current_predicate(_, Module:Head),
        \+ predicate_property(Module:Head, imported_from(_)),
        \+ predicate_property(Module:Head, multifile),
        predicate_property(Module:Head, file(File))
    ->  true
    ;   Module = user
    ).

%! module(+Module): The queries that are typed from now on are read and run in Module.
module(Module) :-
    must_be(atom, Module),
    (   current_module(Module)
    ->  true
    ;   print_message(warning, format("~q is a new module", [Module]))
    ),
    nb_setval('$typein', Module).

%! stackusage: Shows how much memory the stacks use, and their limit.
stackusage :-
    forall(( member(Area-Key, [heap-globalused, stack-localused, trail-trailused, limit-stack_limit]),
             statistics(Key, Bytes)
           ),
           format("~N~w~t~D~22| bytes~n", [Area, Bytes])).

'$begin_execution' :-
    (   current_predicate(user:beginExecution/0)
    ->  user:beginExecution
    ;   true
    ).
