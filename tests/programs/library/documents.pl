% XML and YAML are read and written.

:- use_module(library(sgml)).
:- use_module(library(sgml_write)).
:- use_module(library(yaml)).

xml(Text, Options) :-
    load_xml(string(Text), Nodes, Options),
    print(Nodes), nl.

written(Node, Options) :-
    xml_write(current_output, Node, [header(false)|Options]), nl.

yaml(Text) :-
    open_string(Text, Stream),
    catch(( yaml_read(Stream, Value), print(Value) ), error(Formal, _), ( functor(Formal, Name, _), print(Name) )),
    nl.

main :-
    Document = "<?xml version='1.0'?>\n<!DOCTYPE a [<!ENTITY e 'x &amp; <b>y</b>'>]>\n<!--c--><?p q?>\n\c
                <a xmlns='u' xmlns:p='v' p:k='1' k=' a\n b &#10;&lt;'>\n  t  u <![CDATA[ <x> ]]> &e; <!--d--> v\r\n\c
                <p:b xml:space='preserve'>  </p:b>\n <c/>\n</a>\n",
    forall(member(Options, [[], [space(remove)], [space(default)], [space(sgml)], [dialect(xmlns), space(remove)],
                            [dialect(xmlns), keep_prefix(true), space(remove)], [cdata(string), attribute_value(string)]]),
           xml(Document, Options)),
    Tree = element(a, [k='x"<\n&', l=[a, b]], [element(b, [], ['t<&>"']), element(c, [], [element(d, [], [])])]),
    forall(member(Options, [[], [layout(false)], [indent(6), net(false)], [doctype(a), system(s)]]), written(Tree, Options)),
    written(element(u:a, [xmlns=u, v:k=1], [x, element(v:b, [], []), pi('p q')]), []),
    xml_quote_attribute('<é&">', Quoted, ascii), print(Quoted), nl,
    iri_xml_namespace('http://a/b#c', Namespace, Local), print(Namespace-Local), nl,
    xsd_number_string(Number, "-1.5E2"), print(Number), nl,
    yaml("a: 1\nb: [x, 'y z', 2.5, true, ~, 0x1f, 0o17, 017, 1e3, -.inf, yes]\n3: {c: d}\ne:\nf: !!str 3\n\c
          g: !own bar\nh: |\n  x\n  y\ni: !!float 3\nj: !!binary aGk=\n"),
    yaml("- &k {c: [d]}\n- *k\n"),
    yaml("a: |\n  y\nb: |\n  y"),
    yaml("a: 1\na: 2"),
    yaml("a: [1"),
    yaml_write(current_output, _{a:1, b:[x, "y z", "3", 2.5, null, [], [1, 2], _{k:v}], c:_{d:_{}}}).
