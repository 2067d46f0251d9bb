% What a program can ask about loading, and the expansion of terms and goals.

:- dynamic '$source_file'/2, '$source_property'/2, '$included'/3, '$vpi_declared'/2, '$swi_folder'/2, '$foreign_module'/2.
:- dynamic '$determinate'/4, '$swi_data_folder'/1.
:- dynamic term_expansion/2, term_expansion/4, goal_expansion/2, goal_expansion/4.
:- dynamic user:term_expansion/2, user:term_expansion/4, user:goal_expansion/2, user:goal_expansion/4.
:- multifile term_expansion/2, term_expansion/4, goal_expansion/2, goal_expansion/4.
:- multifile user:term_expansion/2, user:term_expansion/4, user:goal_expansion/2, user:goal_expansion/4.
:- dynamic user:file_search_path/2, user:library_directory/1.
:- multifile user:file_search_path/2, user:library_directory/1.
:- dynamic user:prolog_load_file/2, user:exception/3, user:prolog_file_type/2.
:- multifile user:prolog_load_file/2, user:exception/3, user:prolog_file_type/2.
:- meta_predicate autoload(:), autoload(:, +), load_files(:), source_file(:, ?), import(:), set_module(:).
:- declarations([autoload/1, autoload/2, load_files/1, import/1, set_module/1, style_check/1]).

user:prolog_file_type(pl, prolog).
user:prolog_file_type(prolog, prolog).
user:prolog_file_type(pl, source).
user:prolog_file_type(prolog, source).

%! import(:Indicator): Lets the module of the caller use Module:Name/Arity by its name.
import(Indicator) :-
    '$source_module'(Into),
    '$import'(Into, Indicator).

%! set_module(:Property): With base(Parent), the module inherits from Parent. Other properties have no effect.
set_module(Qualified) :-
    strip_module(Qualified, Module, Property),
    must_be(nonvar, Property),
    (   Property = base(Parent)
    ->  add_import_module(Module, Parent, start)
    ;   Property = program_space(_)
    ->  '$load_warning'("plc sets no `program_space` for a module")
    ;   true
    ).

%! style_check(+Change): Turns the warning singleton, discontiguous or source_path on (+Name) or off (-Name), or asks (?(Name)).
style_check(Change) :-
    must_be(nonvar, Change),
    (   is_list(Change)
    ->  maplist(system:style_check, Change)
    ;   Change = ?(Name)
    ->  member(Name, [singleton, discontiguous, source_path]),
        '$style_check'(Name, true, true)
    ;   Change =.. [Sign, Name],
        memberchk(Sign-New, [(+)-true, (-)-false])
    ->  must_be(atom, Name),
        ( '$style_check'(Name, _, New) -> true ; true )
    ;   type_error(style_check, Change)
    ).

%! autoload(:File): The same as use_module/1, but a library of SWI-Prolog is loaded only if it is called.
autoload(File) :-
    autoload(File, all).

%! autoload(:File, +Imports): The same as use_module/2, but a library of SWI-Prolog is loaded only if it is called.
autoload(File, Imports) :-
    (   '$offer_library'(File, Imports)
    ->  true
    ;   use_module(File, Imports)
    ).

%! load_files(:Files): The same as consult/1.
load_files(Files) :-
    consult(Files).

%! source_file(?File): File is the full name of a loaded file.
source_file(File) :-
    '$source_file'(File, _).

%! source_file(:Head, ?File): The predicate of Head was loaded from File.
source_file(Head, File) :-
    predicate_property(Head, file(Part)),
    ( '$included'(Owner, Part, _) -> File = Owner ; File = Part ).

%! source_file_property(?File, ?Property): File was loaded, with modified/1, module/1, load_context/3, includes/2, derived_from/2, load_count/1 and more.
source_file_property(Spec, Property) :-
    (   var(Spec)
    ->  File = Spec
    ;   '$loaded_name'(Spec, File)
    ),
    '$file_property'(Property, File).

'$loaded_name'(Spec, File) :-
    (   atom(Spec),
        ( '$source_file'(Spec, _) ; '$included'(_, Spec, _) )
    ->  File = Spec
    ;   absolute_file_name(Spec, File, [file_type(prolog), solutions(all), file_errors(fail)]),
        ( '$source_file'(File, _) ; '$included'(_, File, _) )
    ->  true
    ).

'$file_property'(modified(Time), File) :-
    '$source_file'(File, Time).
'$file_property'(source(file), File) :-
    '$source_file'(File, _).
'$file_property'(module(Module), File) :-
    module_property(Module, file(File)),
    '$source_file'(File, _).
'$file_property'(load_context(Module, Place, Options), File) :-
    '$source_property'(File, load_context(Module, Place, Options)).
'$file_property'(includes(Part, Time), File) :-
    '$source_property'(Part, included_in(File, _)),
    once('$included'(_, Part, Time)).
'$file_property'(included_in(Master, Line), File) :-
    '$source_property'(File, included_in(Master, Line)).
'$file_property'(derived_from(Origin, Time), File) :-
    '$source_property'(File, derived_from(Origin, Time)).
'$file_property'(reloading, File) :-
    '$reloading',
    prolog_load_context(source, File).
'$file_property'(load_count(Count), File) :-
    '$source_property'(File, load_count(Count)).
'$file_property'(number_of_clauses(Count), File) :-
    '$source_property'(File, number_of_clauses(Count)).

%! source_location(-File, -Line): The term being loaded starts on Line of File.
source_location(File, Line) :-
    '$load_context'(_, _, File, Line, _).

%! prolog_load_context(?Key, ?Value): Tells the module, source, file, stream, directory, term, term_position or variable_names being loaded, and more.
prolog_load_context(module, Module) :-
    '$source_module'(Module).
prolog_load_context(file, File) :-
    '$load_context'(_, _, File, _, _).
prolog_load_context(source, Source) :-
    '$load_context'(_, Source, _, _, _).
prolog_load_context(stream, Stream) :-
    '$load_stream'(Stream).
prolog_load_context(directory, Directory) :-
    '$load_context'(_, _, File, _, _),
    file_directory_name(File, Directory).
prolog_load_context(dialect, swi).
prolog_load_context(term_position, Position) :-
    '$load_position'(Position).
prolog_load_context(script, false).
prolog_load_context(variable_names, Names) :-
    ( '$load_context'(_, _, _, _, _-Known) -> Names = Known ; Names = [] ).
prolog_load_context(term, Term) :-
    '$load_context'(_, _, _, _, Term-_).
prolog_load_context(reloading, true) :-
    '$reloading'.

'$source_module'(Module) :-
    (   '$load_context'(Loading, _, _, _, _)
    ->  Module = Loading
    ;   Module = user
    ).

'$alias_folders'(Alias, Folders) :-
    findall(Folder, '$alias_folder'(Alias, Folder), Folders).

'$alias_folder'(Alias, Folder) :-
    Spec =.. [Alias, ''],
    '$spelled_path'(Spec, 0, Folder).

'$no_matching_rule'(Goal) :-
    functor(Goal, Name, Arity),
    throw(error(existence_error(matching_rule, Goal), context(Name/Arity, _))).
