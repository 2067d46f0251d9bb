:- module(sgml_write, [xml_write/2, xml_write/3]).

%! xml_write(+Nodes, +Options): Writes a node, or a list of them, as XML to the current output.
xml_write(Nodes, Options) :-
    current_output(Stream),
    xml_write(Stream, Nodes, Options).

%! xml_write(+Stream, +Nodes, +Options): The same to Stream. The options are header/1, layout/1, indent/1, net/1, doctype/1, public/1, system/1 and nsmap/1.
xml_write(Stream, Given, Options) :-
    must_be(acyclic, Given),
    ( is_list(Given) -> Nodes = Given ; Nodes = [Given] ),
    forall(member(Node, Nodes), ( must_be(nonvar, Node), ( is_node(Node) -> true ; type_error(xml_dom, Node) ) )),
    forall(( member(Refused, [dtd(_), cleanns(true)]), option(Refused, Options) ), domain_error(supported_sgml_option, Refused)),
    stream_property(Stream, encoding(Encoding)),
    option(net(Net), Options, true),
    ( option(layout(false), Options) -> Indent = none ; option(indent(Indent), Options, 0) ),
    option(nsmap(Known), Options, []),
    foldl(undeclared(Known), Nodes, Missing0, []),
    list_to_set(Missing0, Missing),
    findall(xmlns:Prefix=URI, ( nth1(Number, Missing, URI), atom_concat(xns, Number, Prefix) ), Declarations),
    maplist(with_attributes(Declarations), Nodes, Declared),
    phrase(( header(Encoding, Options), doctype(Options), margin(Indent),
             foldl(node(style(Encoding, Net), Known, Indent), Declared) ),
           Parts),
    forall(member(Part, Parts), write(Stream, Part)).

is_node(Node) :-
    ( Node = element(_, _, _) ; Node = pi(_) ; atom(Node) ; string(Node) ),
    !.

with_attributes(Declarations, Node, Declared) :-
    (   Node = element(Name, Attributes, Content)
    ->  append(Declarations, Attributes, All),
        Declared = element(Name, All, Content)
    ;   Declared = Node
    ).

header(Encoding, Options) -->
    (   { option(header(false), Options) }
    ->  []
    ;   { memberchk(Encoding-Name, [utf8-'UTF-8', iso_latin_1-'ISO-8859-1', utf16be-'UTF-16', utf16le-'UTF-16']) }
    ->  ['<?xml version="1.0" encoding="', Name, '"?>\n\n']
    ;   ['<?xml version="1.0"?>\n\n']
    ).

doctype(Options) -->
    (   { option(doctype(Type), Options) }
    ->  ['<!DOCTYPE ', Type],
        (   { option(public(Public), Options) }
        ->  [' PUBLIC "', Public, '"'],
            ( { option(system(System), Options) } -> [' "', System, '"'] ; [] )
        ;   { option(system(System), Options) }
        ->  [' SYSTEM "', System, '"']
        ;   []
        ),
        ['>\n\n']
    ;   []
    ).

% Namespaces are lists of Prefix=URI, with the innermost first and [] for no prefix.
in_scope(Attributes, Outer, Namespaces) :-
    must_be(list, Attributes),
    foldl(declare, Attributes, Outer, Namespaces).

declare(Attribute, Outer, Namespaces) :-
    attribute_parts(Attribute, Name, URI),
    (   ( Name == xmlns, Prefix = [] ; Name = xmlns:Prefix ; Name = ns(_, xmlns):Prefix )
    ->  delete(Outer, Prefix=_, Visible),
        atom_string(Atom, URI),
        Namespaces = [Prefix=Atom|Visible]
    ;   Namespaces = Outer
    ).

attribute_parts(Attribute, Name, Value) :-
    must_be(ground, Attribute),
    (   ( Attribute = (Name=Value) ; Attribute =.. [Name, Value] )
    ->  true
    ;   type_error(xml_attribute, Attribute)
    ).

undeclared(Outer, Node) -->
    (   { nonvar(Node), Node = element(Name, Attributes, Content) }
    ->  { in_scope(Attributes, Outer, Namespaces), must_be(ground, Name), must_be(list, Content) },
        undeclared_name(element, Namespaces, Name),
        foldl(undeclared_attribute(Namespaces), Attributes),
        foldl(undeclared(Namespaces), Content)
    ;   []
    ).

undeclared_attribute(Namespaces, Attribute) -->
    { attribute_parts(Attribute, Name, _) },
    undeclared_name(attribute, Namespaces, Name).

undeclared_name(Kind, Namespaces, Name) -->
    (   { Name = Namespace:_, \+ prefix_of(Kind, Namespaces, Namespace, _) }
    ->  { uri_of(Namespace, URI) }, [URI]
    ;   []
    ).

uri_of(Namespace, URI) :-
    ( Namespace = ns(_, Inner) -> URI = Inner ; URI = Namespace ).

prefix_of(Kind, Namespaces, Namespace, Prefix) :-
    uri_of(Namespace, URI),
    (   memberchk(URI, [xml, xmlns])
    ->  Prefix = URI
    ;   member(Prefix=URI, Namespaces), ( Prefix \== [] ; Kind == element )
    ->  true
    ).

spelt_name(Kind, Namespaces, Name, Text) :-
    (   Name = Namespace:Local
    ->  prefix_of(Kind, Namespaces, Namespace, Prefix),
        ( Prefix == [] -> Text = Local ; atomic_list_concat([Prefix, :, Local], Text) )
    ;   Text = Name
    ),
    ( xml_name(Text, utf8) -> true ; domain_error(xml_name, Name) ).

node(Style, Outer, Indent, Node) -->
    { must_be(nonvar, Node), Style = style(Encoding, Net) },
    (   { Node = element(Name, Attributes, Content) }
    ->  { in_scope(Attributes, Outer, Namespaces), spelt_name(element, Namespaces, Name, Tag) },
        [<, Tag],
        attributes(Attributes, Encoding, Namespaces, Indent),
        (   { Content == [], Net == true }
        ->  ['/>']
        ;   [>], content(Content, Style, Namespaces, Indent), ['</', Tag, >]
        )
    ;   { Node = pi(Text) }
    ->  ( { sub_atom(Text, _, _, _, '?>') } -> { domain_error(xml_pi, Text) } ; ['<?', Text, '?>'] )
    ;   { atomic(Node) }
    ->  { sgml:quote(Node, `<>&\r`, Encoding, Quoted) },
        [Quoted]
    ;   { type_error(sgml_content, Node) }
    ).

attributes(Attributes, Encoding, Namespaces, Indent) -->
    { maplist(attribute_text(Encoding, Namespaces), Attributes, Texts),
      atomic_list_concat(Texts, ' ', Line),
      string_length(Line, Length)
    },
    (   { Indent \== none, Length >= 60 }
    ->  { Inner is Indent + 4 },
        foldl(on_new_line(Inner), Texts)
    ;   { Texts == [] }
    ->  []
    ;   [' ', Line]
    ).

on_new_line(Indent, Text) --> ['\n'], margin(Indent), [Text].

attribute_text(Encoding, Namespaces, Attribute, Text) :-
    attribute_parts(Attribute, Name, Value),
    spelt_name(attribute, Namespaces, Name, Spelt),
    ( is_list(Value) -> atomic_list_concat(Value, ' ', Plain) ; Plain = Value ),
    sgml:quote(Plain, `<&"\t\n\r`, Encoding, Quoted),
    atomics_to_string([Spelt, '="', Quoted, '"'], Text).

content(Content, Style, Namespaces, Indent) -->
    (   { Indent \== none,
          exclude(is_blank, Content, Elements),
          Elements \== [],
          forall(member(Node, Elements), subsumes_term(element(_, _, _), Node))
        }
    ->  { Inner is Indent + 2 },
        foldl(indented(Style, Namespaces, Inner), Elements),
        ['\n'],
        margin(Indent)
    ;   foldl(node(Style, Namespaces, Indent), Content)
    ).

is_blank(Node) :-
    ( atom(Node) ; string(Node) ),
    split_string(Node, "", " \t\r\n", [""]),
    !.

indented(Style, Namespaces, Indent, Element) -->
    ['\n'],
    margin(Indent),
    node(Style, Namespaces, Indent, Element).

margin(Indent) -->
    (   { Indent == none }
    ->  []
    ;   { divmod(Indent, 8, Tabs, Spaces), format(string(Text), "~*c~*c", [Tabs, 0'\t, Spaces, 0' ]) },
        [Text]
    ).
