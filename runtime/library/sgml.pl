:- module(sgml,
          [ load_xml/3, load_xml_file/2, load_structure/3, xml_quote_cdata/2, xml_quote_cdata/3,
            xml_quote_attribute/2, xml_quote_attribute/3, xml_name/1, xml_name/2, xml_is_dom/1,
            iri_xml_namespace/2, iri_xml_namespace/3, xsd_number_string/2
          ]).

%! load_xml(+Source, -Nodes, +Options): Nodes are those of the XML in a file, a stream or string(Text). The options are space/1, dialect/1 (xml, xmlns), keep_prefix/1, cdata/1, attribute_value/1 and encoding/1.
load_xml(Source, Nodes, Options0) :-
    must_be(nonvar, Source),
    merge_options(Options0, [dialect(xml)], Options),
    forall(( member(Option, Options), is_unsupported(Option) ), domain_error(supported_sgml_option, Option)),
    source_text(Source, Options, Text),
    '$parse_xml'(Text, Options, Outcome),
    (   Outcome = malformed(Cause, Line, Column, Offset)
    ->  throw(error(syntax_error(Cause), file(Source, Line, Column, Offset)))
    ;   Nodes = Outcome
    ).

is_unsupported(Option) :-
    memberchk(Option, [ dtd(_), call(_, _), parse(_), content_length(_), entity(_, _), xmlns(_), xmlns(_, _),
                        qualify_attributes(true), case_sensitive_attributes(false), doctype(_), offset(_),
                        positions(true), xml_no_ns(quiet), number(integer), defaults(false), system_entities(true),
                        ignore_doctype(true), case_preserving_attributes(true), shorttag(true), max_memory(_) ]).

source_text(Source, Options, Text) :-
    (   Source = string(Given)
    ->  text_to_string(Given, Text)
    ;   ( Source = stream(Stream) ; is_stream(Source), Stream = Source )
    ->  stream_text(Stream, Options, Text)
    ;   absolute_file_name(Source, File, [access(read)]),
        setup_call_cleanup(open(File, read, Stream, [encoding(utf8)]), stream_text(Stream, Options, Text), close(Stream))
    ).

stream_text(Stream, Options, Text) :-
    (   stream_property(Stream, type(binary))
    ->  set_stream(Stream, type(text)),
        set_stream(Stream, encoding(utf8))
    ;   true
    ),
    (   \+ stream_property(Stream, bom(true)),
        ( option(encoding(Name), Options) ; declared_encoding(Stream, Name) )
    ->  downcase_atom(Name, Lower),
        (   memberchk(Lower-Encoding, ['iso-8859-1'-iso_latin_1, iso_latin_1-iso_latin_1, 'us-ascii'-ascii])
        ->  ( stream_property(Stream, file_name(_)) -> set_stream(Stream, encoding(Encoding)) ; true )
        ;   memberchk(Lower, ['utf-8', utf8, 'utf-16', 'windows-1252'])
        ->  true
        ;   domain_error(encoding, Name)
        )
    ;   true
    ),
    read_string(Stream, _, Text).

declared_encoding(Stream, Name) :-
    peek_string(Stream, 100, Start),
    split_string(Start, "?", "", ["<", Declaration|_]),
    split_string(Declaration, "\"'", " =\t\r\n", Parts),
    nextto("encoding", Name, Parts).

%! load_xml_file(+File, -Nodes): Nodes are those of the XML in File.
load_xml_file(File, Nodes) :-
    load_xml(File, Nodes, []).

%! load_structure(+Source, -Nodes, +Options): As load_xml/3. Options must name the dialect xml or xmlns.
load_structure(Source, Nodes, Options) :-
    option(dialect(Dialect), Options, sgml),
    (   memberchk(Dialect, [xml, xmlns])
    ->  load_xml(Source, Nodes, Options)
    ;   domain_error(supported_sgml_option, dialect(Dialect))
    ).

%! xml_quote_cdata(+Text, -Quoted): Quoted is Text as the content of an element, in ASCII.
xml_quote_cdata(Text, Quoted) :-
    xml_quote_cdata(Text, Quoted, ascii).

%! xml_quote_cdata(+Text, -Quoted, +Encoding): The same, with references only for what Encoding lacks.
xml_quote_cdata(Text, Quoted, Encoding) :-
    quote(Text, `<>&`, Encoding, Quoted).

%! xml_quote_attribute(+Text, -Quoted): Quoted is Text as the value of an attribute, in ASCII.
xml_quote_attribute(Text, Quoted) :-
    xml_quote_attribute(Text, Quoted, ascii).

%! xml_quote_attribute(+Text, -Quoted, +Encoding): The same, with references only for what Encoding lacks.
xml_quote_attribute(Text, Quoted, Encoding) :-
    quote(Text, `<>&"`, Encoding, Quoted).

quote(Text, Special, Encoding, Quoted) :-
    widest(Encoding, Widest),
    atom_codes(Text, Codes),
    foldl(quoted_code(Special, Widest), Codes, Result, []),
    ( Result == Codes -> Quoted = Text ; atom_codes(Quoted, Result) ).

widest(Encoding, Widest) :-
    must_be(atom, Encoding),
    (   memberchk(Encoding-Known, [ascii-0x7f, iso_latin_1-0xff, octet-0xff])
    ->  Widest = Known
    ;   Widest = 0x10ffff
    ).

quoted_code(Special, Widest, Code, Codes, Tail) :-
    (   memberchk(Code, Special)
    ->  (   memberchk(Code-Name, [0'<-lt, 0'>-gt, 0'&-amp, 0'"-quot])
        ->  format(codes(Codes, Tail), "&~a;", [Name])
        ;   format(codes(Codes, Tail), "&#x~16R;", [Code])
        )
    ;   Code > Widest
    ->  format(codes(Codes, Tail), "&#~d;", [Code])
    ;   Codes = [Code|Tail]
    ).

%! xml_name(+Name): Name is an XML name in ASCII.
xml_name(Name) :-
    xml_name(Name, ascii).

%! xml_name(+Name, +Encoding): Name is an XML name that Encoding can spell.
xml_name(Name, Encoding) :-
    widest(Encoding, Widest),
    atom_codes(Name, [First|Rest]),
    starts_name(First),
    forall(member(Code, [First|Rest]), ( Code =< Widest, continues_name(Code) )).

starts_name(Code) :-
    ( code_type(Code, csymf) -> true ; Code == 0': ).

continues_name(Code) :-
    ( code_type(Code, csym) -> true ; memberchk(Code, [0':, 0'-, 0'., 0xb7]) ).

%! iri_xml_namespace(+IRI, -Namespace): Namespace is IRI without the XML name at its end.
iri_xml_namespace(IRI, Namespace) :-
    iri_xml_namespace(IRI, Namespace, _).

%! iri_xml_namespace(+IRI, -Namespace, -Local): IRI is Namespace and then Local, the longest name without a colon.
iri_xml_namespace(IRI, Namespace, Local) :-
    atom_codes(IRI, Codes),
    append([First|Front], [Start|Rest], Codes),
    starts_name(Start),
    forall(member(Code, [Start|Rest]), ( Code \== 0':, continues_name(Code) )),
    !,
    atom_codes(Namespace, [First|Front]),
    atom_codes(Local, [Start|Rest]).

%! xml_is_dom(@Term): Term is an element, or a list of nodes.
xml_is_dom(Term) :-
    ground(Term),
    ( is_list(Term) -> maplist(is_node, Term) ; Term = element(_, _, _), is_node(Term) ).

is_node(Node) :-
    (   Node = element(_, Attributes, Content)
    ->  is_list(Attributes),
        forall(member(Attribute, Attributes), Attribute = (_=_)),
        is_list(Content),
        maplist(is_node, Content)
    ;   ( atom(Node) ; string(Node) ; Node = pi(_) )
    ->  true
    ).

%! xsd_number_string(?Number, ?String): String spells Number as XML Schema does.
xsd_number_string(Number, String) :-
    nonvar(String),
    !,
    text_to_string(String, Text),
    (   memberchk(Text-Special, ["INF"-inf, "+INF"-inf, "-INF"-(-inf), "NaN"-nan])
    ->  Number is Special
    ;   split_string(Text, "eE", "", [Mantissa|Exponent]),
        signed(Mantissa, Sign, Unsigned),
        split_string(Unsigned, ".", "", [Whole|Fraction]),
        atomics_to_string([Whole|Fraction], Digits),
        is_digits(Digits),
        (   Fraction-Exponent == []-[]
        ->  Parts = [Sign, Whole]
        ;   ( Fraction = [After] ; Fraction = [], After = "" ),
            ( Exponent = [Power] ; Exponent = [], Power = "0" ),
            signed(Power, _, Size),
            is_digits(Size),
            Parts = [Sign, 0, Whole, ".", After, "0e", Power]
        )
    ->  atomics_to_string(Parts, Plain),
        number_string(Number, Plain)
    ;   syntax_error(xsd_number)
    ).
xsd_number_string(Number, String) :-
    must_be(number, Number),
    (   integer(Number)
    ->  number_string(Number, String)
    ;   Float is float(Number),
        float_class(Float, Class),
        (   Class == nan
        ->  String = "NaN"
        ;   Class == infinite
        ->  ( Float > 0 -> String = "INF" ; String = "-INF" )
        ;   number_string(Float, Plain),
            (   split_string(Plain, "e", "+", [Mantissa, Power])
            ->  number_string(Exponent, Power),
                atomics_to_string([Mantissa, "E", Exponent], String)
            ;   String = Plain
            )
        )
    ).

signed(Text, Sign, Unsigned) :-
    ( member(Sign, ["-", "+", ""]), string_concat(Sign, Unsigned, Text) -> true ).

is_digits(Text) :-
    Text \== "",
    split_string(Text, "", "0123456789", [""]).
