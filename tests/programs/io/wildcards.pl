main :-
    forall(member(Pattern-Texts,
                  [ "a{b,c{d,e},}f"-[abf, acdf, acef, af, acf], "*a*b"-[ab, xaab, ba], "[!a-c]?"-[dé, ax, d],
                    "[]x]"-[']', x, y], "[[:digit:]_]*"-['1a', '_', a], "\\*{"-['*{', 'a{'], "a,b}"-['a,b}', a] ]),
           ( include(wildcard_match(Pattern), Texts, Matching), writeq(Matching), nl )),
    length(Groups, 200), maplist(=("{a,b}"), Groups), atomics_to_string(Groups, Many),
    format(atom(Text), "~*c", [200, 0'b]),
    ( wildcard_match(Many, Text) -> writeln(many) ; true ),
    expand_file_name(Many, None), writeln(None),
    length(Steps, 60), maplist(=("{a/,b}"), Steps), atomics_to_string(Steps, Deep), expand_file_name(Deep, []),
    make_directory_path(d), forall(member(File, ['d/x', 'd/.h', y]), ( open(File, write, Out), close(Out) )),
    forall(member(Files, ['{d/x,y,z}', 'd/*', 'd/.[a-z]', '{d,e}/{x,y}', '?/']), ( expand_file_name(Files, Found), writeq(Found), nl )).
