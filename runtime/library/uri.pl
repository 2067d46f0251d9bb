:- module(uri,
          [ uri_components/2, uri_data/3, uri_data/4, uri_authority_components/2, uri_authority_data/3,
            uri_query_components/2, uri_encoded/3, uri_is_global/1, uri_resolve/3, uri_normalized/2,
            uri_normalized/3, iri_normalized/2, iri_normalized/3, uri_normalized_iri/2,
            uri_normalized_iri/3, uri_iri/2, uri_file_name/2
          ]).

% Resource identifiers, as RFC 3986 has them. A part that is absent is an unbound variable.

%! uri_components(?URI, ?Components): Components is uri_components(Scheme, Authority, Path, Search, Fragment).
uri_components(URI, Components) :-
    (   nonvar(URI)
    ->  text_atom(URI, Whole),
        optional_end(Whole, #, Located, Fragment),
        optional_end(Located, ?, Named, Search),
        scheme(Named, Scheme, Hierarchy),
        authority(Hierarchy, Authority, Path),
        Components = uri_components(Scheme, Authority, Path, Search, Fragment)
    ;   fields(Components, uri_components(Scheme, Authority, Path, Search, Fragment)),
        joined([[Scheme, :], [//, Authority], [Path], [?, Search], [#, Fragment]], URI)
    ).

text_atom(Text, Atom) :-
    (   number(Text)
    ->  atom_number(Atom, Text)
    ;   compound(Text), \+ is_list(Text)
    ->  type_error(atomic, Text)
    ;   text_to_string(Text, String),
        atom_string(Atom, String)
    ).

fields(Given, Shape) :-
    must_be(nonvar, Given),
    ( Given = Shape -> true ; functor(Shape, Name, _), type_error(Name, Given) ).

% A group with an absent part is left out.
joined(Groups, Atom) :-
    include(ground, Groups, Present),
    append(Present, Parts),
    atomic_list_concat(Parts, Atom).

split(Text, Mark, Front, Back) :-
    sub_atom(Text, Before, 1, After, Mark),
    !,
    sub_atom(Text, 0, Before, _, Front),
    sub_atom(Text, _, After, 0, Back).

optional_end(Text, Mark, Front, Back) :-
    ( split(Text, Mark, Front, Back) -> true ; Front = Text ).

scheme(Text, Scheme, Rest) :-
    (   split(Text, :, Scheme, Rest),
        Scheme \== '',
        \+ sub_atom(Scheme, _, _, _, /)
    ->  true
    ;   Rest = Text
    ).

authority(Text, Authority, Path) :-
    (   atom_concat(//, Rest, Text)
    ->  optional_end(Rest, /, Authority, _),
        atom_concat(Authority, Path, Rest)
    ;   Path = Text
    ).

%! uri_data(?Field, +Components, ?Value): Value is the scheme, authority, path, search or fragment of Components.
uri_data(scheme, uri_components(Value, _, _, _, _), Value).
uri_data(authority, uri_components(_, Value, _, _, _), Value).
uri_data(path, uri_components(_, _, Value, _, _), Value).
uri_data(search, uri_components(_, _, _, Value, _), Value).
uri_data(fragment, uri_components(_, _, _, _, Value), Value).

%! uri_data(+Field, +Components0, +Value, -Components): Components is Components0 with Value for Field.
uri_data(scheme, uri_components(_, A, P, Q, F), S, uri_components(S, A, P, Q, F)).
uri_data(authority, uri_components(S, _, P, Q, F), A, uri_components(S, A, P, Q, F)).
uri_data(path, uri_components(S, A, _, Q, F), P, uri_components(S, A, P, Q, F)).
uri_data(search, uri_components(S, A, P, _, F), Q, uri_components(S, A, P, Q, F)).
uri_data(fragment, uri_components(S, A, P, Q, _), F, uri_components(S, A, P, Q, F)).

%! uri_authority_components(?Authority, ?Components): Components is uri_authority(User, Password, Host, Port).
uri_authority_components(Authority, Components) :-
    (   nonvar(Authority)
    ->  text_atom(Authority, Whole),
        (   split(Whole, @, Account, Server)
        ->  optional_end(Account, :, User, Password)
        ;   Server = Whole
        ),
        server(Server, Host, Port),
        Components = uri_authority(User, Password, Host, Port)
    ;   fields(Components, uri_authority(User, Password, Host, Port)),
        ( nonvar(Password) -> Account = [User, :, Password, @] ; Account = [User, @] ),
        ( nonvar(Host), sub_atom(Host, _, _, _, :) -> Server = ['[', Host, ']'] ; Server = [Host] ),
        joined([Account, Server, [:, Port]], Authority)
    ).

server(Server, Host, Port) :-
    (   atom_concat('[', Rest, Server),
        split(Rest, ']', Host, After)
    ->  optional_end(After, :, _, Text)
    ;   optional_end(Server, :, Host, Text)
    ),
    (   nonvar(Text),
        atom_codes(Text, Digits),
        digits([_|_], Digits, [])
    ->  number_codes(Port, Digits)
    ;   Port = Text
    ).

%! uri_authority_data(?Field, +Components, ?Value): Value is the user, password, host or port of Components.
uri_authority_data(user, uri_authority(Value, _, _, _), Value).
uri_authority_data(password, uri_authority(_, Value, _, _), Value).
uri_authority_data(host, uri_authority(_, _, Value, _), Value).
uri_authority_data(port, uri_authority(_, _, _, Value), Value).

%! uri_query_components(?Query, ?Pairs): Pairs has Name=Value for each part of Query. Name-Value and Name(Value) are written too.
uri_query_components(Query, Pairs) :-
    (   nonvar(Query)
    ->  split_string(Query, "&;", "", Parts),
        ( append(Given, [""], Parts) -> true ; Given = Parts ),
        maplist(read_pair, Given, Found),
        Pairs = Found
    ;   must_be(list, Pairs),
        maplist(written_pair, Pairs, Parts),
        atomic_list_concat(Parts, &, Query)
    ).

read_pair(Part, Name = Value) :-
    (   split(Part, =, EncodedName, EncodedValue)
    ->  uri_encoded(query_value, Name, EncodedName),
        uri_encoded(query_value, Value, EncodedValue)
    ;   syntax_error(illegal_uri_query)
    ).

written_pair(Pair, Part) :-
    must_be(nonvar, Pair),
    (   ( Pair = (Name = Value) ; Pair = Name - Value ; Pair =.. [Name, Value] )
    ->  uri_encoded(query_value, Name, EncodedName),
        uri_encoded(query_value, Value, EncodedValue),
        atomic_list_concat([EncodedName, =, EncodedValue], Part)
    ;   type_error(name_value, Pair)
    ).

%! uri_encoded(+Component, ?Value, ?Encoded): Encoded is Value with the escapes that a query_value, fragment, path or segment needs.
uri_encoded(Component, Value, Encoded) :-
    must_be(atom, Component),
    ( memberchk(Component, [query_value, fragment, path, segment]) -> true ; domain_error(uri_component, Component) ),
    (   nonvar(Value)
    ->  text_atom(Value, Text),
        escaped(uri, Component, Text, Encoded)
    ;   text_atom(Encoded, Text),
        (   Component == query_value
        ->  atomic_list_concat(Words, +, Text),
            atomic_list_concat(Words, ' ', Spaced)
        ;   Spaced = Text
        ),
        unescaped("", Spaced, Value)
    ).

% What a component may hold as it is, besides letters, digits and -._~
marks(query_value, "!$'()*,/?@").
marks(query, "!$&'()*+,/:;=?@%").
marks(fragment, "!$&'()*+,/:;=?@").
marks(path, "!$&'()*+,/;=@").
marks(whole_path, "!$&'()*+,/:;=@").
marks(segment, "!$&'()*+,;=@").
marks(authority, "!$&'()*+,:;=@[]").

% Form is uri, or iri, which may hold any character beyond ASCII, or raw, which keeps its escapes too.
escaped(Form, Component, Text, Escaped) :-
    marks(Component, Marks),
    string_codes(Marks, Allowed),
    atom_codes(Text, Codes),
    foldl(escape(Form, [0'-, 0'., 0'_, 0'~|Allowed]), Codes, Result, []),
    atom_codes(Escaped, Result).

escape(Form, Allowed, Code) -->
    (   { Code > 127 -> Form \== uri ; code_type(Code, alnum) ; memberchk(Code, Allowed) ; Form-Code == raw-0'% }
    ->  [Code]
    ;   { string_bytes([Code], Bytes, utf8) },
        foldl(escaped_byte, Bytes)
    ).

escaped_byte(Byte, Codes, Rest) :-
    format(codes(Codes, Rest), "%~|~`0t~16R~2+", [Byte]).

% The escapes of the characters in Kept stay. Bytes that are not UTF-8 are taken as Latin-1.
unescaped(Kept, Text, Plain) :-
    string_codes(Kept, KeptCodes),
    atom_codes(Text, Codes),
    characters(KeptCodes, Result, Codes, []),
    atom_codes(Plain, Result).

characters(Kept, Codes) -->
    (   character(Kept, Code)
    ->  { Codes = [Code|More] },
        characters(Kept, More)
    ;   { Codes = [] }
    ).

character(Kept, Code) -->
    byte(First),
    { \+ memberchk(First, Kept) },
    (   { First >= 0xC2, between(1, 3, Count), First >> (5 - Count + 1) =:= (1 << (Count + 2)) - 2 },
        { Bits is First /\ (0x3F >> Count) },
        continued(Count, Bits, Code),
        { nth1(Count, [0x80, 0x800, 0x10000], Least), between(Least, 0x10FFFF, Code), Code >> 11 =\= 0x1B }
    ->  []
    ;   { Code = First }
    ).
character(_, Code) --> [Code].

continued(Count, Bits, Code) -->
    (   { Count =:= 0 }
    ->  { Code = Bits }
    ;   byte(Byte),
        { Byte >> 6 =:= 2, Next is Bits << 6 \/ (Byte /\ 0x3F), Left is Count - 1 },
        continued(Left, Next, Code)
    ).

byte(Byte) --> "%", xdigit(High), xdigit(Low), { Byte is High * 16 + Low }.

%! uri_is_global(+URI): URI starts with a scheme of two characters or more.
uri_is_global(URI) :-
    uri_components(URI, uri_components(Scheme, _, _, _, _)),
    nonvar(Scheme),
    atom_codes(Scheme, [First, Second|Rest]),
    code_type(First, csymf),
    forall(member(Code, [First, Second|Rest]),
           ( Code < 128, Code =\= 0'_, code_type(Code, alnum) ; memberchk(Code, [0'+, 0'-, 0'.]) )).

%! uri_resolve(+Reference, +Base, -URI): URI is what Reference means in the document at Base.
uri_resolve(Reference, Base, URI) :-
    must_be(nonvar, Reference),
    must_be(nonvar, Base),
    uri_components(Reference, uri_components(Scheme, Authority, Path, Search, Fragment)),
    uri_components(Base, uri_components(BaseScheme, BaseAuthority, BasePath, BaseSearch, _)),
    (   nonvar(Scheme)
    ->  Full = Path
    ;   Scheme = BaseScheme,
        (   nonvar(Authority)
        ->  Full = Path
        ;   Authority = BaseAuthority,
            merged(Path, BasePath, BaseAuthority, Full),
            ( Path == '', var(Search) -> Search = BaseSearch ; true )
        )
    ),
    without_dots(Full, Clean),
    uri_components(Result, uri_components(Scheme, Authority, Clean, Search, Fragment)),
    URI = Result.

merged(Path, BasePath, BaseAuthority, Full) :-
    (   Path == ''
    ->  Full = BasePath
    ;   sub_atom(Path, 0, 1, _, /)
    ->  Full = Path
    ;   BasePath == '', nonvar(BaseAuthority)
    ->  atom_concat(/, Path, Full)
    ;   atomic_list_concat(Segments, /, BasePath),
        once(append(Folders, [_], Segments)),
        append(Folders, [Path], Parts),
        atomic_list_concat(Parts, /, Full)
    ).

without_dots(Path, Clean) :-
    atomic_list_concat(Segments, /, Path),
    ( last(Segments, Last), is_dots(Last) -> append(Segments, [''], All) ; All = Segments ),
    foldl(step, All, [], Reversed),
    reverse(Reversed, Kept),
    atomic_list_concat(Kept, /, Clean).

is_dots('.').
is_dots('..').

% Leaving the first segment keeps the slash that followed it.
step(Segment, Above, Here) :-
    (   \+ is_dots(Segment)
    ->  Here = [Segment|Above]
    ;   Segment == '..', Above = [_|Higher]
    ->  ( Higher == [] -> Here = [''] ; Here = Higher )
    ;   Here = Above
    ).

%! uri_normalized(+URI, -Normal): Normal has a scheme and an authority in small letters, no dot segments, and only the escapes that a URI needs.
uri_normalized(URI, Normal) :- normalized(uri, URI, Normal).

%! uri_normalized(+Reference, +Base, -Normal): uri_resolve/3, then uri_normalized/2.
uri_normalized(Reference, Base, Normal) :-
    uri_resolve(Reference, Base, URI),
    uri_normalized(URI, Normal).

%! uri_normalized_iri(+URI, -Normal): As uri_normalized/2, with characters beyond ASCII as themselves.
uri_normalized_iri(URI, Normal) :- normalized(iri, URI, Normal).

%! uri_normalized_iri(+Reference, +Base, -Normal): uri_resolve/3, then uri_normalized_iri/2.
uri_normalized_iri(Reference, Base, Normal) :-
    uri_resolve(Reference, Base, URI),
    uri_normalized_iri(URI, Normal).

%! iri_normalized(+IRI, -Normal): As uri_normalized_iri/2, but escapes stay as they are.
iri_normalized(IRI, Normal) :- normalized(raw, IRI, Normal).

%! iri_normalized(+Reference, +Base, -Normal): uri_resolve/3, then iri_normalized/2.
iri_normalized(Reference, Base, Normal) :-
    uri_resolve(Reference, Base, IRI),
    iri_normalized(IRI, Normal).

%! uri_iri(?URI, ?IRI): Both are the normal form of one identifier, of which one is given.
uri_iri(URI, IRI) :-
    ( nonvar(URI) -> uri_normalized_iri(URI, IRI) ; uri_normalized(IRI, URI) ).

normalized(Form, Given, Normal) :-
    must_be(nonvar, Given),
    uri_components(Given, uri_components(Scheme0, Authority0, Path0, Search0, Fragment0)),
    ( var(Scheme0) -> true ; downcase_atom(Scheme0, Scheme) ),
    ( var(Authority0) -> true ; downcase_atom(Authority0, Authority1) ),
    maplist(respelled(Form), [authority, whole_path, query, fragment],
            [Authority1, Path0, Search0, Fragment0], [Authority, Path1, Search, Fragment]),
    without_dots(Path1, Path),
    uri_components(Result, uri_components(Scheme, Authority, Path, Search, Fragment)),
    Normal = Result.

respelled(Form, Component, Text, Normal) :-
    (   var(Text)
    ->  true
    ;   Form == raw
    ->  escaped(raw, Component, Text, Normal)
    ;   ( Component == query -> Kept = "&=;+%" ; Kept = "" ),
        unescaped(Kept, Text, Plain),
        escaped(Form, Component, Plain, Normal)
    ).

%! uri_file_name(?URI, ?File): URI is the file: identifier of the local File.
uri_file_name(URI, File) :-
    (   nonvar(URI)
    ->  uri_components(URI, uri_components(Scheme, Authority, Path, _, _)),
        Scheme == file,
        memberchk(Authority, ['', localhost]),
        unescaped("", Path, File)
    ;   ( is_absolute_file_name(File) -> Absolute = File ; absolute_file_name(File, Absolute) ),
        uri_encoded(path, Absolute, Path),
        atom_concat('file://', Path, URI)
    ).
