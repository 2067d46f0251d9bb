% Files: text and binary, positions, ends, encodings, aliases and the Edinburgh predicates.
main :-
    tmp_file(streams, File),
    forall(member(Test, [terms, counts, ends, lines, encodings, bytes, appending, aliases, edinburgh, long]),
           ( call(Test, File) -> true ; writeln(failed(Test)) )),
    strings,
    delete_file(File).

put_file(File, Options, Text) :-
    open(File, write, Out, Options), write(Out, Text), close(Out).

show(Term) :- \+ \+ ( numbervars(Term, 0, _), print(Term), nl ).

error_of(Goal, Name) :-
    catch(( Goal, Formal = none ), error(Formal, _), true),
    Formal =.. Parts,
    include(atom, Parts, Name).

terms(File) :-
    put_file(File, [], "% note\nfirst(X, _Y, Z, X).\nbad term.\n  third. "),
    open(File, read, In),
    read_term(In, First, [variable_names(Names), variables(Variables), term_position(Start)]),
    stream_position_data(line_count, Start, Line),
    stream_property(In, position(Position)),
    error_of(read(In, _), Error), read(In, Third), read(In, End),
    set_stream_position(In, Position),
    \+ read_term(In, _, [syntax_errors(quiet)]),
    read(In, Again), close(In),
    show([First, Names, Variables, Line, Error, Third, End, Again]).

counts(File) :-
    open(File, write, Out), format(Out, "é\nab\tc", []),
    counts_of(Out, Written), close(Out),
    open(File, read, In), read_string(In, _, _), counts_of(In, Read), close(In),
    show(Written-Read).

counts_of(Stream, [Line, Column, Characters, Bytes]) :-
    line_count(Stream, Line), line_position(Stream, Column),
    character_count(Stream, Characters), byte_count(Stream, Bytes).

ends(File) :-
    put_file(File, [], a),
    open(File, read, In, [eof_action(error)]),
    stream_property(In, end_of_stream(Before)), peek_char(In, A), get_char(In, A),
    at_end_of_stream(In), get_code(In, End), stream_property(In, end_of_stream(After)),
    error_of(get_char(In, _), Past), close(In),
    error_of(get_char(In, _), Closed),
    show([Before, A, End, After, Past, Closed]).

lines(File) :-
    put_file(File, [], "one\r\n\n a, b ;last"),
    open(File, read, In),
    read_line_to_string(In, One), read_line_to_codes(In, Empty), peek_string(In, 2, Peeked),
    read_string(In, ",", " ", Separator, Field), read_string(In, 4, Four),
    read_line_to_string(In, Last), read_line_to_string(In, End), close(In),
    show([One, Empty, Peeked, Separator, Field, Four, Last, End]).

encodings(File) :-
    forall(member(Encoding, [utf8, utf16le, utf16be]),
           ( put_file(File, [encoding(Encoding), bom(true)], "é😀\nĊb"),
             size_file(File, Size),
             open(File, read, In), stream_property(In, bom(Mark)),
             read_line_to_string(In, First), read_line_to_string(In, Second), close(In),
             show([Size, Mark, First, Second]) )),
    put_file(File, [encoding(iso_latin_1)], "é"),
    size_file(File, Size), read_file_to_string(File, Text, [encoding(iso_latin_1)]),
    show(Size-Text).

bytes(File) :-
    open(File, write, Out, [type(binary)]), forall(member(B, [0, 255, 10, 239]), put_byte(Out, B)),
    error_of(put_byte(Out, 256), Error), close(Out),
    open(File, read, In, [type(binary)]), get_byte(In, First), peek_byte(In, Second),
    seek(In, -1, eof, Offset), get_byte(In, Last), get_byte(In, End),
    seek(In, 2, bof, _), get_byte(In, Third), close(In),
    show([Error, First, Second, Offset, Last, End, Third]).

appending(File) :-
    put_file(File, [], abc),
    open(File, append, Out), write(Out, def), close(Out),
    open(File, update, Over), write(Over, x), close(Over),
    read_file_to_string(File, Text, []), show(Text).

aliases(File) :-
    open(File, write, Out, [alias(log)]), stream_property(Found, alias(log)), Found == Out,
    error_of(get_char(log, _), Direction),
    set_output(log), write(logged), close(log),
    error_of(write(log, x), Closed),
    error_of(open('no such directory/file', read, _), Missing),
    read_file_to_string(File, Text, []), show([Direction, Closed, Missing, Text]).

edinburgh(File) :-
    tell(File), write('fact(1).  a b;c'), told,
    append(File), put(0'd), told, telling(Sink),
    see(File), read(Fact), get(A), get0(Space), see(user), see(File), skip(0';), get0(C), get(D), get(End),
    seen, seeing(Source),
    show([Sink, Fact, A, Space, C, D, End, Source]).

% Characters of several bytes straddle the edges of the buffer.
long(File) :-
    open(File, write, Out), forall(between(1, 3000, N), format(Out, "€é~d😀~n", N)), close(Out),
    open(File, read, In),
    forall(between(1, 3000, N), ( read_line_to_string(In, Line), format(string(Line), "€é~d😀", N) )),
    line_count(In, Lines), close(In), show(Lines).

strings :-
    open_string("t(1). rest", In), read(In, Term), copy_stream_data(In, current_output), close(In),
    nl, show(Term).
