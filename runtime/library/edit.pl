:- module(edit, [edit/1]).

%! edit(+What): Opens a predicate, a module or a file in the editor that VISUAL or EDITOR names, and then calls make/0.
edit(What) :-
    must_be(nonvar, What),
    findall(Place, place(What, Place), Found),
    list_to_set(Found, Places),
    (   Places = [File:Line|Others]
    ->  forall(member(Other, Others), print_message(informational, format("~q is also at ~w", [What, Other]))),
        run_editor(File, Line),
        make
    ;   existence_error(source_place, What)
    ).

place(file(Spec), File:1) :- !, absolute_file_name(Spec, File).
place(module(Module), File:1) :- !, module_property(Module, file(File)), is_absolute_file_name(File).
place(What, File:Line) :-
    ( What = Module:Indicator -> true ; Indicator = What ),
    ( atom(Indicator) -> Name = Indicator ; Indicator = Name//Visible -> Arity is Visible + 2 ; Indicator = Name/Arity ),
    '$current_predicates'(Module, Name, Arity, Predicates),
    member(Owner:Name/OwnArity, Predicates),
    functor(Head, Name, OwnArity),
    predicate_property(Owner:Head, file(File)),
    is_absolute_file_name(File),
    ( predicate_property(Owner:Head, line_count(Line)) -> true ; Line = 1 ).
place(Name, Place) :- atom(Name), place(module(Name), Place).
place(Name, File:1) :- atom(Name), source_file(File), file_base_name(File, Base), file_name_extension(Name, _, Base).
place(Spec, File:1) :-
    ( atomic(Spec) ; compound(Spec), compound_name_arity(Spec, _, 1) ),
    absolute_file_name(Spec, File, [extensions([pl, '']), access(read), file_errors(fail)]),
    exists_file(File).

% The editor's own command may have arguments. The name of the file stays one word, whatever it holds.
run_editor(File, Line) :-
    ( member(Variable, ['VISUAL', 'EDITOR']), getenv(Variable, Editor), Editor \== '' -> true ; Editor = vi ),
    atomic_list_concat(Parts, '\'', File),
    atomic_list_concat(Parts, '\'\\\'\'', Quoted),
    format(atom(Command), "~w +~d '~w'", [Editor, Line, Quoted]),
    shell(Command, Status),
    ( Status =:= 0 -> true ; throw(error(process_error(Editor, exit(Status)), context(edit/1, _))) ).
