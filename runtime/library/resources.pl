:- module(resources, [open_resource/2, open_resource/3]).

% The files that resource/2,3 declare. Compiling puts them into the program.

:- meta_predicate open_resource(:, -), open_resource(:, ?, ?).

%! open_resource(:Name, -Stream): Opens the file that resource(Name, File) declares, which a compiled program has inside it.
open_resource(Name, Stream) :-
    open_resource(Name, Stream, []).

%! open_resource(:Name, -Stream, +Options): As open_resource/2, with the Options of open/4; also (:Name, ?Class, -Stream).
open_resource(Name, _Class, Stream) :-
    var(Stream),
    !,
    open_resource(Name, Stream, []).
open_resource(Qualified, Stream, Options) :-
    strip_module(Qualified, Context, Name),
    must_be(ground, Name),
    (   ( Module = Context ; Context \== user, Module = user ),
        address(Module, Name, Address),
        ( '$compiled_resource'(Address, Source) ; declared_file(Module, Name, Address, Source) )
    ->  open(Source, read, Stream, Options)
    ;   throw(error(existence_error(resource, Name), context(open_resource/3, _)))
    ).

address(user, Name, Address) :-
    !,
    format(string(Address), "res://~w", [Name]).
address(Module, Name, Address) :-
    format(string(Address), "res://~w:~w", [Module, Name]).

% For a resource that was not compiled in. Its declaration has its name, or that of a folder above it.
declared_file(Module, Name, Address, File) :-
    ( Declared = Name ; folder_above(Name, Declared) ),
    ( Head = resource(Declared, _) ; Head = resource(Declared, _, _) ),
    current_predicate(resource, Module:Head),
    call(Module:Head),
    ( predicate_property(Module:Head, file(Declarer)) -> true ; Declarer = '.' ),
    files(Module:Head, Declarer, Files),
    memberchk(Address-File, Files).

folder_above(Name, Folder) :-
    format(string(Text), "~w", [Name]),
    sub_string(Text, Length, _, _, "/"),
    sub_atom(Text, 0, Length, _, Folder).

% The pairs Address-File of a declaration that stands in the file Declarer. It fails if nothing is there.
files(Module:Head, Declarer, Files) :-
    parts(Head, Name, Spec, Options),
    must_be(ground, Name-Spec),
    member(Base, ['.', Declarer]),
    absolute_file_name(Spec, Path, [relative_to(Base), solutions(all), file_errors(fail)]),
    ( exists_file(Path) ; exists_directory(Path) ),
    !,
    address(Module, Name, Address),
    findall(File, file_within(Address-Path, [], Options, File), Files).

parts(resource(Name, Spec), Name, Spec, []).
parts(resource(Name, Second, Third), Name, Spec, Options) :-
    (   is_list(Third)
    ->  Spec = Second,
        Options = Third
    ;   Spec = Third,
        Options = []
    ).

% Above are the folders on the way here, to which a link may lead back.
file_within(Address-Path, Above, Options, File) :-
    (   exists_directory(Path)
    ->  \+ ( member(Folder, Above), same_file(Folder, Path) ),
        directory_files(Path, ['.', '..'|Entries]),
        member(Entry, Entries),
        \+ matches(exclude, Options, Entry),
        directory_file_path(Path, Entry, Inner),
        ( exists_directory(Inner) -> true ; is_included(Options, Entry) ),
        format(string(Longer), "~w/~w", [Address, Entry]),
        file_within(Longer-Inner, [Path|Above], Options, File)
    ;   exists_file(Path),
        File = Address-Path
    ).

is_included(Options, Entry) :-
    ( memberchk(include(_), Options) -> once(matches(include, Options, Entry)) ; true ).

matches(Kind, Options, Entry) :-
    ( Kind == include -> member(include(Patterns), Options) ; member(exclude(Patterns), Options) ),
    ( is_list(Patterns) -> member(Pattern, Patterns) ; Pattern = Patterns ),
    wildcard_match(Pattern, Entry).
