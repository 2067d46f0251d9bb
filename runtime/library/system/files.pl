% Finding files, and waiting.

%! absolute_file_name(+File, -Absolute): Absolute is File from the root, without `.` and `..` parts.
absolute_file_name(File, Absolute) :-
    absolute_file_name(File, Absolute, []).

%! absolute_file_name(+Spec, -Absolute, +Options): Finds a file or Alias(File), with extensions/1, file_type/1, access/1, relative_to/1, file_errors/1 and solutions/1.
absolute_file_name(Spec, Options, Absolute) :-
    is_list(Options),
    \+ is_list(Absolute),
    !,
    absolute_file_name(Spec, Absolute, Options).
absolute_file_name(Spec, Absolute, Dict) :-
    is_dict(Dict),
    !,
    dict_options(Dict, Options),
    absolute_file_name(Spec, Absolute, Options).
absolute_file_name(Spec, Absolute, Given) :-
    must_be(nonvar, Spec),
    '$plain_options'(Given, Options),
    findall(Path, system:'$matching_file'(Spec, Options, Path), Found),
    list_to_set(Found, Paths),
    (   Paths == []
    ->  \+ memberchk(file_errors(fail), Options),
        throw(error(existence_error(source_sink, Spec), context(absolute_file_name/3, _)))
    ;   memberchk(solutions(all), Options)
    ->  member(Absolute, Paths)
    ;   Paths = [Absolute|_]
    ).

% Name=Value becomes Name(Value).
'$plain_options'(Given, Options) :-
    must_be(list, Given),
    maplist(system:'$plain_option', Given, Options).

'$plain_option'(Given, Option) :-
    ( nonvar(Given), Given = (Name=Value) -> Option =.. [Name, Value] ; Option = Given ).

% A library of plc is no file, but has the name that module_property/2 gives for its module.
'$matching_file'(library(Name), Options, Path) :-
    '$file_extensions'(Options, Extensions),
    memberchk(pl, Extensions),
    '$spelled_path'(Name, 0, Spelled),
    '$library'(Spelled, Module),
    module_property(Module, file(Path)).
'$matching_file'(Spec, Options, Path) :-
    '$base_directory'(Options, Base),
    (   '$spelled_path'(Spec, 0, Spelled)
    ;   Spec = library(Library),
        '$search_folders'(Folders),
        member(Folder, Folders),
        '$spelled_path'(Folder/Library, 0, Spelled)
    ;   Spec = library(Data),
        '$swi_data_folder'(Folder),
        '$spelled_path'(Folder/Data, 0, Spelled),
        '$split_extension'(Spelled, _, Ending),
        \+ memberchk(Ending, ['', pl])
    ),
    ( memberchk(expand(true), Options) -> expand_file_name(Spelled, Names), member(Name, Names) ; Name = Spelled ),
    '$file_extensions'(Options, Extensions),
    member(Extension, Extensions),
    file_name_extension(Name, Extension, Full),
    '$absolute_path'(Base, Full, Path),
    ( memberchk(access(Given), Options) -> Access = Given ; Access = none ),
    (   memberchk(file_type(directory), Options)
    ->  exists_directory(Path)
    ;   ( Access == none -> true ; \+ exists_directory(Path) )
    ),
    ( is_list(Access) -> forall(member(Mode, Access), access_file(Path, Mode)) ; access_file(Path, Access) ).

'$base_directory'(Options, Base) :-
    (   memberchk(relative_to(Place), Options)
    ->  ( exists_directory(Place) -> Base = Place ; file_directory_name(Place, Base) )
    ;   '$call_hook'(system:prolog_load_context(directory, Directory))
    ->  Base = Directory
    ;   Base = '.'
    ).

'$file_extensions'(Options, Extensions) :-
    (   memberchk(extensions(Given), Options)
    ->  ( Given == [] -> Extensions = [''] ; Extensions = Given )
    ;   memberchk(file_type(Type), Options), memberchk(Type, [prolog, source])
    ->  findall(Extension, user:prolog_file_type(Extension, prolog), Extensions, [''])
    ;   Extensions = ['']
    ).

% The text of Name, Directory/Name or Alias(Name). Depth stops aliases that refer to themselves.
'$spelled_path'(Spec, Depth, Path) :-
    must_be(nonvar, Spec),
    Depth < 100,
    (   Spec = Directory/Name
    ->  '$spelled_path'(Directory, Depth, Front),
        '$spelled_path'(Name, Depth, Back),
        atomic_list_concat([Front, /, Back], Path)
    ;   compound(Spec), Spec =.. [Alias, Name]
    ->  '$alias_directory'(Alias, Directory),
        Deeper is Depth+1,
        '$spelled_path'(Directory/Name, Deeper, Path)
    ;   atom_string(Spec, Text),
        atom_string(Path, Text)
    ).

'$alias_directory'(library, Directory) :- user:library_directory(Directory).
'$alias_directory'(Alias, Directory) :- '$call_hook'(user:file_search_path(Alias, Directory)).
'$alias_directory'(Alias, Directory) :- '$swi_folder'(Alias, Directory).

%! file_name_extension(?Base, ?Extension, ?Name): Name is Base with Extension, which is not added twice.
file_name_extension(Base, Extension, Name) :-
    (   nonvar(Base), nonvar(Extension)
    ->  '$dotted'(Extension, Suffix),
        ( sub_atom(Base, _, _, 0, Suffix) -> atom_concat(Base, '', Name) ; atom_concat(Base, Suffix, Name) )
    ;   nonvar(Extension), Extension \== ''
    ->  '$dotted'(Extension, Suffix),
        atom_concat(Base, Suffix, Name)
    ;   '$split_extension'(Name, Base, Extension)
    ).

'$dotted'(Extension, Suffix) :-
    (   ( atom_length(Extension, 0) ; sub_atom(Extension, 0, 1, _, '.') )
    ->  Suffix = Extension
    ;   atom_concat('.', Extension, Suffix)
    ).

%! directory_file_path(?Directory, ?File, ?Path): Path is File within Directory.
directory_file_path(Directory, File, Path) :-
    (   nonvar(Directory), nonvar(File)
    ->  (   ( is_absolute_file_name(File) ; Directory == '.' )
        ->  Path = File
        ;   '$with_slash'(Directory, Front),
            atom_concat(Front, File, Path)
        )
    ;   nonvar(Directory)
    ->  '$with_slash'(Directory, Front),
        atom_concat(Front, File, Path)
    ;   file_directory_name(Path, Directory),
        file_base_name(Path, File)
    ).

'$with_slash'(Directory, Front) :-
    ( sub_atom(Directory, _, 1, 0, /) -> Front = Directory ; atom_concat(Directory, /, Front) ).

%! tmp_file_stream(+Encoding, -File, -Stream): Creates a temporary File and opens it to write; also (-File, -Stream, +Options).
tmp_file_stream(First, Second, Third) :-
    (   var(First)
    ->  '$open_temporary'(Third, First, Second)
    ;   '$open_temporary'([encoding(First)], Second, Third)
    ).

'$open_temporary'(Given, File, Stream) :-
    '$plain_options'(Given, Options),
    ( memberchk(extension(Extension), Options) -> true ; Extension = '' ),
    ( memberchk(encoding(Encoding), Options) -> true ; Encoding = utf8 ),
    '$dotted'(Extension, Suffix),
    '$temporary_name'(stream, Suffix, File),
    (   Encoding == binary
    ->  open(File, write, Stream, [type(binary)])
    ;   open(File, write, Stream, [encoding(Encoding)])
    ).

%! tmp_file(+Base, -File): File is a new name for a temporary file, which is removed when the program ends.
tmp_file(Base, File) :-
    '$temporary_name'(Base, '', File).

%! shell(+Command): Runs Command in the shell, and succeeds if its status is 0.
shell(Command) :-
    shell(Command, 0).

%! sleep(+Seconds): Waits for Seconds, an arithmetic expression.
sleep(Seconds) :-
    get_time(Now),
    End is Now+Seconds,
    ttyflush,
    '$sleep_until'(End).

% A nap ends early for an interrupt, after which the program may go on.
'$sleep_until'(End) :-
    ( '$nap_before'(End) -> '$sleep_until'(End) ; true ).
