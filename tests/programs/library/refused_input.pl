% What the libraries of patterns and documents cannot take exactly, or within bounds, is an error.
% Too long for a forced collector.

show(Goal) :-
    catch(( Goal -> write(yes) ; write(no) ), error(Formal, _), print(Formal)),
    nl.

repeated(Count, Text, Whole) :-
    findall(Text, between(1, Count, _), Parts),
    atomics_to_string(Parts, Whole).

xml(Text) :- show(load_xml(string(Text), _, [])).
yaml(Text) :- open_string(Text, Stream), show(yaml_read(Stream, _)).

levels(Format, Text) :-
    findall(Line, ( between(1, 40, Level), Below is Level - 1, format(string(Line), Format, [Level, Below, Below]) ), Lines),
    atomics_to_string(Lines, Text).

main :-
    forall(member(Pattern, ["(a*)*", "a\\Kb", "(?R)", "(?|a)", "(*FAIL)", "(?<=a+)b", "(a\\1)"]), show(re_match(Pattern, ""))),
    show(re_match("a", "a", [bol(false)])),
    repeated(40, a, Letters),
    show(re_match("(a+)+b", Letters)),
    xml("<a><b></a>"),
    xml("<a>"),
    xml(""),
    xml("<a>&unknown;</a>"),
    xml("<!DOCTYPE a [<!ENTITY e SYSTEM 'other.xml'>]><a>&e;</a>"),
    xml("<!DOCTYPE a [<!ENTITY e '&e;'>]><a k='&e;'/>"),
    xml("<!DOCTYPE a [<!ATTLIST a k CDATA 'd'>]><a/>"),
    levels("<!ENTITY e~d '&e~d;&e~d;'>", Entities),
    atomics_to_string(["<!DOCTYPE a [<!ENTITY e0 'x'>", Entities, "]><a>&e40;</a>"], Doubling),
    xml(Doubling),
    repeated(20000, "<a>", Deep),
    xml(Deep),
    show(xml_write(element('a b', [], []), [])),
    levels("- &a~d [*a~d, *a~d]~n", Aliases),
    string_concat("- &a0 x\n", Aliases, Laughs),
    yaml(Laughs),
    repeated(2000, "- ", Nested),
    yaml(Nested),
    yaml("--- a\n--- b"),
    % The second example of RFC 4231.
    hmac_sha("Jefe", "what do ya want for nothing?", sha256, Bytes),
    show(hash_atom(Bytes, '5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843')).
