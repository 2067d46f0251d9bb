:- module(csv,
          [ csv//1, csv//2, csv_read_file/2, csv_read_file/3, csv_read_stream/3,
            csv_read_file_row/3, csv_options/2, csv_read_row/3, csv_write_file/2,
            csv_write_file/3, csv_write_stream/3
          ]).

%! csv_options(-Compiled, +Options): Prepares for csv_read_row/3 the options separator, ignore_quotes, strip, skip_blank, convert, decimal, guard_formulas, case, functor, arity and match_arity.
csv_options(csv(Settings, Case, Name, Arity, Match), Options) :-
    Settings = settings(Separator, IgnoreQuotes, Strip, SkipBlank, Convert, Decimal, Guard),
    option(separator(Separator), Options, 0',),
    must_be(code, Separator),
    option(ignore_quotes(IgnoreQuotes), Options, false),
    option(strip(Strip), Options, false),
    option(convert(Convert), Options, true),
    (   option(decimal(Decimal), Options)
    ->  must_be(oneof([point, comma]), Decimal)
    ;   Decimal = unstated
    ),
    option(guard_formulas(Guard), Options, true),
    must_be(boolean, Guard),
    option(case(Case), Options, preserve),
    option(functor(Name), Options, row),
    option(arity(Arity), Options, _),
    option(match_arity(Match), Options, true),
    % Among rows of any width, a blank one may mean something.
    option(skip_blank(SkipBlank), Options, Match).

%! csv(?Rows)//: Reads or writes comma-separated Rows, each a term row(Field, ...).
csv(Rows) -->
    csv(Rows, []).

%! csv(?Rows, +Options)//: As csv//1, with the Options of csv_options/2.
csv(Rows, Options) -->
    { csv_options(Compiled, Options) },
    (   { ground(Rows) }
    ->  foldl(write_row(Compiled), Rows)
    ;   remainder(Codes),
        { setup_call_cleanup(open_string(Codes, Stream),
                             catch(( skip_header(Stream, Options), rows(Stream, Compiled, Rows) ),
                                   error(Formal, Place),
                                   unparsed(Formal, Place, Codes)),
                             close(Stream))
        }
    ).

% A grammar fails on text that is wrongly quoted, and gives the place of an error from the end.
unparsed(Formal, Place, Codes) :-
    \+ ( Formal = syntax_error(Message), sub_atom(Message, _, _, _, quote) ),
    (   subsumes_term(stream(_, _, _, _), Place)
    ->  arg(4, Place, Offset),
        string_codes(Text, Codes),
        string_length(Text, Length),
        Left is Length - Offset,
        throw(error(Formal, end_of_file-Left))
    ;   throw(error(Formal, Place))
    ).

rows(Stream, Compiled, Rows) :-
    (   next_row(Stream, Compiled, Row)
    ->  Rows = [Row|More],
        rows(Stream, Compiled, More)
    ;   Rows = []
    ).

next_row(Stream, csv(Settings, Case, Name, Arity, Match), Row) :-
    ( Match == false -> true ; Width = Arity ),
    '$csv_read'(Stream, Settings, Width, Fields),
    Fields \== end_of_file,
    ( Case == preserve -> Values = Fields ; maplist(recase(Case), Fields, Values) ),
    Row =.. [Name|Values].

recase(Case, Field, Value) :-
    (   number(Field)
    ->  Value = Field
    ;   Case == up
    ->  upcase_atom(Field, Value)
    ;   Case == down
    ->  downcase_atom(Field, Value)
    ;   domain_error(oneof([preserve, up, down]), Case)
    ).

%! csv_read_row(+Stream, -Row, +Compiled): Row is the next record of Stream, or end_of_file.
csv_read_row(Stream, Row, Compiled) :-
    ( next_row(Stream, Compiled, Found) -> Row = Found ; Row = end_of_file ).

%! csv_read_stream(+Stream, -Rows, +Options): Rows are the remaining records of Stream; skip_header(Lead) skips leading comment lines.
csv_read_stream(Stream, Rows, Options) :-
    csv_options(Compiled, Options),
    skip_header(Stream, Options),
    rows(Stream, Compiled, Rows).

skip_header(Stream, Options) :-
    (   option(skip_header(Lead), Options),
        string_length(Lead, Length),
        peek_string(Stream, Length, Start),
        ( atom_string(Lead, Start) ; peek_char(Stream, Char), memberchk(Char, ['\n', '\r']) ),
        read_string(Stream, "\n\r", "", Ending, _),
        Ending =\= -1
    ->  skip_header(Stream, Options)
    ;   true
    ).

%! csv_read_file(+File, -Rows): Rows are the records of File.
csv_read_file(File, Rows) :-
    csv_read_file(File, Rows, []).

%! csv_read_file(+File, -Rows, +Options): As csv_read_stream/3; a .tsv file has tabs for separators.
csv_read_file(File, Rows, Given) :-
    file_options(File, Given, ForOpening, Options),
    setup_call_cleanup(open(File, read, Stream, ForOpening),
                       csv_read_stream(Stream, Rows, Options),
                       close(Stream)).

%! csv_read_file_row(+File, -Row, +Options): Enumerates the records of File; line(Number) gives the number of each.
csv_read_file_row(File, Row, Given) :-
    file_options(File, Given, ForOpening, Options),
    csv_options(Compiled, Options),
    option(line(Number), Options, _),
    setup_call_cleanup(open(File, read, Stream, ForOpening),
                       ( skip_header(Stream, Options), each_row(Stream, Compiled, Number, Row) ),
                       close(Stream)).

each_row(Stream, Compiled, Number, Row) :-
    between(1, infinite, Count),
    csv_read_row(Stream, Next, Compiled),
    (   Next == end_of_file
    ->  !,
        fail
    ;   Number-Row = Count-Next
    ).

file_options(File, Given, ForOpening, Options) :-
    findall(encoding(Encoding), option(encoding(Encoding), Given), ForOpening),
    (   file_name_extension(_, Extension, File),
        downcase_atom(Extension, tsv)
    ->  merge_options(Given, [separator(0'\t)], Options)
    ;   Options = Given
    ).

%! csv_write_file(+File, +Rows): Writes Rows to File.
csv_write_file(File, Rows) :-
    csv_write_file(File, Rows, []).

%! csv_write_file(+File, +Rows, +Options): As csv_write_stream/3; a .tsv file has tabs for separators.
csv_write_file(File, Rows, Given) :-
    file_options(File, Given, ForOpening, Options),
    setup_call_cleanup(open(File, write, Stream, ForOpening),
                       csv_write_stream(Stream, Rows, Options),
                       close(Stream)).

%! csv_write_stream(+Stream, +Rows, +Options): Writes the arguments of each of Rows as a record, quoting where needed.
csv_write_stream(Stream, Rows, Options) :-
    must_be(list, Rows),
    csv_options(Compiled, Options),
    forall(member(Row, Rows), ( line(Compiled, Row, Line), write(Stream, Line) )).

write_row(Compiled, Row, Codes, Rest) :-
    line(Compiled, Row, Line),
    string_codes(Line, Own),
    append(Own, Rest, Codes).

line(csv(Settings, _, _, _, _), Row, Line) :-
    Row =.. [_|Fields],
    '$csv_line'(Fields, Settings, Line).
