:- module(json,
          [ json_read/2, json_read/3, json_write/2, json_write/3, atom_json_term/3,
            is_json_term/1, is_json_term/2, json_read_dict/2, json_read_dict/3,
            json_write_dict/2, json_write_dict/3, atom_json_dict/3
          ]).

% JSON as classic terms: json([Name=Value, ...]), lists, numbers, text, @(true), @(false), @(null).
% Or as dicts, with strings and the plain atoms true, false and null.

% A program writes values its own way with json_write_hook(Term, Stream, State, Options), and gives the keys
% of a dict an order with json_dict_pairs(Dict, Pairs).
:- dynamic json_write_hook/4, json_dict_pairs/2.
:- multifile json_write_hook/4, json_dict_pairs/2.

constants(Options, constants(Null, True, False)) :-
    option(null(Null), Options, @(null)),
    option(true(True), Options, @(true)),
    option(false(False), Options, @(false)).

%! atom_json_term(?Text, ?Term, +Options): Converts between JSON Text and Term; as(atom), as(string) or as(codes) picks the kind of Text.
atom_json_term(Text, Term, Options) :-
    convert(json_read, json_write, Text, Term, Options).

%! atom_json_dict(?Text, ?Dict, +Options): As atom_json_term/3, with dicts for objects.
atom_json_dict(Text, Dict, Options) :-
    convert(json_read_dict, json_write_dict, Text, Dict, Options).

convert(Read, Write, Text, Term, Options) :-
    (   nonvar(Text)
    ->  ( Text == [] -> Source = "[]" ; Source = Text ),
        setup_call_cleanup(open_string(Source, Stream), call(Read, Stream, Term, Options), close(Stream))
    ;   option(as(Kind), Options, atom),
        Sink =.. [Kind, Text],
        with_output_to(Sink, ( current_output(Stream), call(Write, Stream, Term, Options) ))
    ).

%! json_read(+Stream, -Term): Reads one JSON value; an object is json([Name=Value, ...]) and null is @(null).
json_read(Stream, Term) :-
    json_read(Stream, Term, []).

%! json_read(+Stream, -Term, +Options): As json_read/2, with null(Term), true(Term), false(Term), string(atom|string|codes) and end_of_file(Term).
json_read(Stream, Term, Options) :-
    constants(Options, Constants),
    option(string(Kind), Options, atom),
    read_value(Stream, style(Kind, Constants, classic), Term, Options).

%! json_read_dict(+Stream, -Dict): Reads one JSON value; an object is a dict, text is a string, and null is null.
json_read_dict(Stream, Dict) :-
    json_read_dict(Stream, Dict, []).

%! json_read_dict(+Stream, -Dict, +Options): As json_read_dict/2, with tag(Key), default_tag(Tag), value_string_as(atom|string), and the constants and end_of_file(Term) of json_read/3.
json_read_dict(Stream, Dict, Options) :-
    plain_constants(Options, Constants),
    option(value_string_as(Kind), Options, string),
    option(tag(Key), Options, ''),
    option(default_tag(Default), Options, _),
    read_value(Stream, style(Kind, Constants, dict(Key, Default)), Dict, Options).

plain_constants(Options, constants(Null, True, False)) :-
    option(null(Null), Options, null),
    option(true(True), Options, true),
    option(false(False), Options, false).

read_value(Stream, Style, Term, Options) :-
    next(Stream, Code),
    (   Code =:= -1,
        option(end_of_file(End), Options),
        End \== error
    ->  Term = End
    ;   value(Code, Stream, Style, Value),
        Term = Value
    ).

next(Stream, Code) :-
    get_code(Stream, Found),
    (   ( Found =:= 32 ; Found =:= 0'\n ; Found =:= 0'\t ; Found =:= 0'\r )
    ->  next(Stream, Code)
    ;   Code = Found
    ).

malformed(Stream, Cause) :-
    line_count(Stream, Line),
    line_position(Stream, Column),
    character_count(Stream, Offset),
    '$stream_place'(Stream, Line, Column, Offset, Place),
    throw(error(syntax_error(json(Cause)), Place)).

value(Code, Stream, Style, Value) :-
    (   Code =:= 0'"
    ->  characters(Stream, Codes),
        Style = style(Kind, _, _),
        text(Kind, Codes, Value)
    ;   ( Code >= 0'0, Code =< 0'9 ; Code =:= 0'- )
    ->  numeral(Stream, Codes),
        (   catch(phrase(number(Number), [Code|Codes]), error(syntax_error(_), _), fail)
        ->  Value = Number
        ;   malformed(Stream, illegal_number)
        )
    ;   Code =:= 0'{
    ->  members(Stream, Style, Members),
        Style = style(_, _, Form),
        object(Form, Members, Value)
    ;   Code =:= 0'[
    ->  elements(Stream, Style, Value)
    ;   Style = style(_, Constants, _),
        constant(Code, Name, Constants, Constant)
    ->  atom_codes(Name, [_|Expected]),
        (   maplist(get_code(Stream), Expected)
        ->  Value = Constant
        ;   malformed(Stream, json_expected(Name))
        )
    ;   Code =:= -1
    ->  malformed(Stream, unexpected_end_of_file)
    ;   malformed(Stream, illegal_json)
    ).

object(classic, Members, json(Members)).
object(dict(Key, Default), Members, Dict) :-
    (   Key \== '',
        selectchk(Key=Text, Members, Others),
        ( string(Text) ; atom(Text) )
    ->  atom_string(Tag, Text)
    ;   Others = Members,
        ( var(Default) -> true ; Tag = Default )
    ),
    dict_pairs(Dict, Tag, Others).

constant(0'n, null, constants(Null, _, _), Null).
constant(0't, true, constants(_, True, _), True).
constant(0'f, false, constants(_, _, False), False).

% The atom '[]' is the empty list, so that one text has to be a string.
text(atom, Codes, Text) :- ( Codes == `[]` -> Text = "[]" ; atom_codes(Text, Codes) ).
text(string, Codes, String) :- string_codes(String, Codes).
text(codes, Codes, Codes).

numeral(Stream, Codes) :-
    peek_code(Stream, Code),
    (   ( Code >= 0'0, Code =< 0'9 ; memberchk(Code, [0'., 0'e, 0'E, 0'+, 0'-]) )
    ->  get_code(Stream, _),
        Codes = [Code|More],
        numeral(Stream, More)
    ;   Codes = []
    ).

members(Stream, Style, Members) :-
    next(Stream, Code),
    (   Code =:= 0'}
    ->  Members = []
    ;   Code =:= 0'",
        characters(Stream, Codes),
        next(Stream, 0':)
    ->  atom_codes(Name, Codes),
        next(Stream, First),
        value(First, Stream, Style, Value),
        Members = [Name=Value|More],
        (   continues(Stream, 0'}, illegal_object)
        ->  members(Stream, Style, More)
        ;   More = []
        )
    ;   malformed(Stream, illegal_json)
    ).

elements(Stream, Style, Values) :-
    next(Stream, Code),
    (   Code =:= 0']
    ->  Values = []
    ;   value(Code, Stream, Style, Value),
        Values = [Value|More],
        (   continues(Stream, 0'], illegal_array)
        ->  elements(Stream, Style, More)
        ;   More = []
        )
    ).

continues(Stream, Close, Cause) :-
    next(Stream, Code),
    (   Code =:= 0',
    ->  true
    ;   Code =\= Close,
        malformed(Stream, Cause)
    ).

characters(Stream, Codes) :-
    get_code(Stream, Code),
    (   Code =:= 0'"
    ->  Codes = []
    ;   Code =:= -1
    ->  malformed(Stream, eof_in_string)
    ;   Code =\= 0'\\
    ->  Codes = [Code|More],
        characters(Stream, More)
    ;   escaped(Stream, Escaped)
    ->  Codes = [Escaped|More],
        characters(Stream, More)
    ;   malformed(Stream, illegal_string_escape)
    ).

escaped(Stream, Code) :-
    get_code(Stream, Letter),
    (   Letter =\= 0'u
    ->  escape(Letter, Code)
    ;   code_unit(Stream, Unit),
        (   Unit >> 11 =\= 0xD800 >> 11
        ->  Code = Unit
        ;   Unit < 0xDC00,
            get_code(Stream, 0'\\),
            get_code(Stream, 0'u),
            code_unit(Stream, Low),
            Low >> 10 =:= 0xDC00 >> 10,
            Code is 0x10000 + ((Unit - 0xD800) << 10) + Low - 0xDC00
        )
    ).

code_unit(Stream, Unit) :-
    length(Digits, 4),
    maplist(get_code(Stream), Digits),
    \+ memberchk(-1, Digits),
    phrase(xinteger(Unit), Digits).

escape(0'", 0'").
escape(0'\\, 0'\\).
escape(0'/, 0'/).
escape(0'b, 0'\b).
escape(0'f, 0'\f).
escape(0'n, 0'\n).
escape(0'r, 0'\r).
escape(0't, 0'\t).

%! is_json_term(@Term): Term can be written as JSON.
is_json_term(Term) :-
    is_json_term(Term, []).

%! is_json_term(@Term, +Options): As is_json_term/1, with the constants of json_read/3.
is_json_term(Term, Options) :-
    constants(Options, Constants),
    ground(Term),
    catch(layout(style(Constants, '', false, []), Term, _), error(type_error(_, _), _), fail).

%! json_write(+Stream, +Term): Writes Term as JSON.
json_write(Stream, Term) :-
    json_write(Stream, Term, []).

%! json_write(+Stream, +Term, +Options): As json_write/2, with the constants of json_read/3, width(Columns), indent(Columns), step(Columns), tab(Columns) and serialize_unknown(Boolean); width(0) gives one line.
json_write(Stream, Term, Options) :-
    constants(Options, Constants),
    write_value(Stream, Term, Constants, Options).

%! json_write_dict(+Stream, +Dict): Writes Dict, or any other value that json_read_dict/2 gives, as JSON.
json_write_dict(Stream, Dict) :-
    json_write_dict(Stream, Dict, []).

%! json_write_dict(+Stream, +Dict, +Options): As json_write_dict/2, with tag(Key) and the options of json_write/3.
json_write_dict(Stream, Dict, Options) :-
    plain_constants(Options, Constants),
    write_value(Stream, Dict, Constants, Options).

write_value(Stream, Term, Constants, Options) :-
    option(tag(Key), Options, ''),
    option(width(Width), Options, 72),
    option(step(Step), Options, 2),
    option(tab(Tab), Options, 8),
    must_be(acyclic, Term),
    ( clause(json_write_hook(_, _, _, _), _) -> IsHooked = true ; IsHooked = false ),
    layout(style(Constants, Key, IsHooked, Options), Term, Layout),
    option(indent(Indent), Options, 0),
    emit(Layout, page(Stream, Width, Step, Tab), Indent).

% A layout is Width-Shape: the columns the value is reckoned to need on one line, and what it is.
layout(Style, Term, Layout) :-
    Style = style(Constants, Key, IsHooked, Options),
    (   var(Term)
    ->  instantiation_error(Term)
    ;   IsHooked == true,
        with_output_to(string(Written), ( current_output(Stream), json_write_hook(Term, Stream, _, Options) ))
    ->  word(Written, Layout)
    ;   constant(_, Name, Constants, Constant),
        Constant == Term
    ->  word(Name, Layout)
    ;   integer(Term)
    ->  word(Term, Layout)
    ;   number(Term)
    ->  ( float(Term) -> Float = Term ; Float is float(Term) ),
        ( Float > -inf, Float < inf -> word(Float, Layout) ; type_error(json_term, Term) )
    ;   is_list(Term)
    ->  maplist(layout(Style), Term, Parts),
        group(array(Parts), Parts, Layout)
    ;   Term = json(Members),
        is_list(Members)
    ->  maplist(member_layout(Style), Members, Parts),
        group(object(Parts), Parts, Layout)
    ;   is_dict(Term, Tag)
    ->  ( json_dict_pairs(Term, Pairs) -> true ; dict_pairs(Term, _, Pairs) ),
        ( Key \== '', atom(Tag) -> atom_string(Tag, Text), Members = [Key-Text|Pairs] ; Members = Pairs ),
        layout(Style, json(Members), Layout)
    ;   atomic(Term)
    ->  quotation(Term, Layout)
    ;   ( Term = #(Any) ; option(serialize_unknown(true), Options), Any = Term )
    ->  format(string(Text), "~w", [Any]),
        quotation(Text, Layout)
    ;   type_error(json_term, Term)
    ).

word(Word, Width-word(Word)) :-
    atom_length(Word, Width).

quotation(Text, Width-text(Text)) :-
    atom_length(Text, Length),
    Width is Length + 2.

group(Shape, Parts, Width-Shape) :-
    foldl(add_width, Parts, 0, Total),
    Width is max(Total, 2).

add_width(Width-_, Before, After) :-
    After is Before + Width + 2.

member_layout(Style, Member, Width-member(Name, Layout)) :-
    (   nonvar(Member),
        ( Member = (Name = Value) ; Member = Name-Value ; Member =.. [Name, Value] ),
        atomic(Name)
    ->  layout(Style, Value, Layout),
        Layout = ValueWidth-_,
        atom_length(Name, Length),
        Width is Length + 4 + ValueWidth
    ;   type_error(pair, Member)
    ).

emit(Width-Shape, Page, Indent) :-
    Page = page(Stream, Limit, _, _),
    (   Shape = word(Word)
    ->  write(Stream, Word)
    ;   Shape = text(Text)
    ->  emit_text(Stream, Text)
    ;   Shape = member(Name, Layout)
    ->  emit_text(Stream, Name),
        put_char(Stream, :),
        emit(Layout, Page, Indent)
    ;   brackets(Shape, Parts, Open, Padding, Close),
        line_position(Stream, Column),
        ( Column > Indent -> put_char(Stream, ' ') ; true ),
        put_char(Stream, Open),
        (   Parts == []
        ->  true
        ;   ( Limit =:= 0 ; Indent + Width =< Limit )
        ->  emit_row(Parts, Page, Indent),
            write(Stream, Padding)
        ;   emit_column(Parts, Page, Indent)
        ),
        put_char(Stream, Close)
    ).

brackets(array(Parts), Parts, '[', ' ', ']').
brackets(object(Parts), Parts, '{', '', '}').

emit_row([Part|Parts], Page, Indent) :-
    emit(Part, Page, Indent),
    (   Parts == []
    ->  true
    ;   arg(1, Page, Stream),
        write(Stream, ', '),
        emit_row(Parts, Page, Indent)
    ).

emit_column([Part|Parts], Page, Indent) :-
    Page = page(Stream, _, Step, _),
    Deeper is Indent + Step,
    new_line(Page, Deeper),
    emit(Part, Page, Deeper),
    (   Parts == []
    ->  new_line(Page, Indent)
    ;   put_char(Stream, ','),
        emit_column(Parts, Page, Indent)
    ).

new_line(page(Stream, _, _, Tab), Indent) :-
    (   Tab > 1
    ->  Tabs is Indent // Tab,
        Spaces is Indent mod Tab
    ;   Tabs = 0,
        Spaces = Indent
    ),
    format(Stream, "~n~*c~*c", [Tabs, 0'\t, Spaces, 32]).

emit_text(Stream, Text) :-
    atom_codes(Text, Codes),
    escaping(Codes, 0, Escaped),
    format(Stream, "\"~s\"", [Escaped]).

% A slash is escaped only after <, where it could end an HTML script.
escaping([], _, []).
escaping([Code|Codes], Previous, Escaped) :-
    (   Code >= 32,
        Code =\= 0'",
        Code =\= 0'\\,
        ( Code =\= 0'/ ; Previous =\= 0'< )
    ->  Escaped = [Code|More]
    ;   escape(Letter, Code)
    ->  Escaped = [0'\\, Letter|More]
    ;   format(codes(Sequence), "\\u~|~`0t~16r~4+", [Code]),
        append(Sequence, More, Escaped)
    ),
    escaping(Codes, Code, More).
