:- module(readutil,
          [ read_line_to_codes/2, read_line_to_codes/3, read_stream_to_codes/2,
            read_stream_to_codes/3, read_file_to_codes/3, read_file_to_string/3,
            read_file_to_terms/3
          ]).

%! read_line_to_codes(+Stream, -Codes): Codes is the next line without its ending, or end_of_file.
read_line_to_codes(Stream, Codes) :-
    read_line_to_string(Stream, Line),
    (   Line == end_of_file
    ->  Codes = end_of_file
    ;   string_codes(Line, Found),
        Codes = Found
    ).

%! read_line_to_codes(+Stream, -Codes, ?Tail): Codes is the next line with its newline, then Tail; Tail is [] at the end of the stream.
read_line_to_codes(Stream, Codes, Tail) :-
    get_code(Stream, Code),
    (   Code =:= -1
    ->  Codes = [],
        Tail = []
    ;   Code =:= 0'\n
    ->  Codes = [Code|Tail]
    ;   Codes = [Code|More],
        read_line_to_codes(Stream, More, Tail)
    ).

%! read_stream_to_codes(+Stream, -Codes): Codes is all that is left of Stream.
read_stream_to_codes(Stream, Codes) :-
    (   stream_property(Stream, type(binary))
    ->  bytes(Stream, Found)
    ;   read_string(Stream, _, Text),
        string_codes(Text, Found)
    ),
    Codes = Found.

bytes(Stream, Bytes) :-
    get_byte(Stream, Byte),
    (   Byte =:= -1
    ->  Bytes = []
    ;   Bytes = [Byte|More],
        bytes(Stream, More)
    ).

%! read_stream_to_codes(+Stream, -Codes, ?Tail): Codes is all that is left of Stream, then Tail.
read_stream_to_codes(Stream, Codes, Tail) :-
    read_stream_to_codes(Stream, Found),
    append(Found, Tail, Codes).

%! read_file_to_codes(+File, -Codes, +Options): Codes is the content of File; Options are tail(Tail) and those of open/4.
read_file_to_codes(File, Codes, Options) :-
    option(tail(Tail), Options, []),
    reading(File, Options, Stream, read_stream_to_codes(Stream, Codes, Tail)).

%! read_file_to_string(+File, -String, +Options): String is the content of File; Options are those of open/4.
read_file_to_string(File, String, Options) :-
    reading(File, Options, Stream, read_string(Stream, _, String)).

%! read_file_to_terms(+File, -Terms, +Options): Terms are the clauses of File; Options are tail(Tail) and those of open/4 and read_term/3.
read_file_to_terms(File, Terms, Options) :-
    option(tail(Tail), Options, []),
    include(named([double_quotes, module, syntax_errors]), Options, ForReading),
    reading(File, Options, Stream, terms(Stream, ForReading, Terms, Tail)).

terms(Stream, Options, Terms, Tail) :-
    read_term(Stream, Term, Options),
    (   Term == end_of_file
    ->  Terms = Tail
    ;   Terms = [Term|More],
        terms(Stream, Options, More, Tail)
    ).

:- meta_predicate reading(+, +, -, 0).

reading(File, Options, Stream, Goal) :-
    include(named([extensions, file_type, relative_to]), Options, ForFinding),
    (   atomic(File),
        ForFinding == []
    ->  Path = File
    ;   absolute_file_name(File, Path, [access(read)|ForFinding])
    ),
    include(named([encoding, type, bom]), Options, ForOpening),
    setup_call_cleanup(open(Path, read, Stream, ForOpening), Goal, close(Stream)).

named(Names, Option) :-
    functor(Option, Name, 1),
    memberchk(Name, Names).
