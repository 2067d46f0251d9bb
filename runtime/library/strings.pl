:- module(strings,
          [string/4, string_lines/2, dedent_lines/3, indent_lines/3, indent_lines/4, interpolate_string/4]).

:- meta_predicate indent_lines(1, +, +, -).

%! string_lines(?String, ?Lines): String is Lines, each ended by a newline; the last newline is optional.
string_lines(String, Lines) :-
    (   var(String)
    ->  must_be(list, Lines),
        append(Lines, [""], Ended),
        joined(Ended, String)
    ;   split_string(String, "\n", "", Parts),
        (   append(Ended, [""], Parts),
            Lines = Ended
        ->  true
        ;   Lines = Parts
        )
    ).

joined(Lines, String) :-
    atomic_list_concat(Lines, '\n', Atom),
    atom_string(Atom, String).

%! dedent_lines(+Text, -Dedented, +Options): Removes the margin that all lines share; chars(Blanks) says what a margin is made of.
dedent_lines(Text, Dedented, Options) :-
    option(chars(Blanks), Options, " \t"),
    string_chars(Blanks, BlankChars),
    split_string(Text, "\n", "", Lines),
    convlist(margin(BlankChars), Lines, Margins),
    (   Margins = [First|Others]
    ->  foldl(common_prefix, Others, First, Common)
    ;   Common = []
    ),
    length(Common, Width),
    maplist(dedented(BlankChars, Width), Lines, Shorter),
    joined(Shorter, Dedented).

% Fails for a blank line.
margin(Blanks, Line, Margin) :-
    string_chars(Line, Chars),
    append(Margin, [Char|_], Chars),
    \+ memberchk(Char, Blanks),
    !.

common_prefix(Xs, Ys, Common) :-
    (   Xs = [X|MoreXs],
        Ys = [X|MoreYs]
    ->  Common = [X|More],
        common_prefix(MoreXs, MoreYs, More)
    ;   Common = []
    ).

dedented(Blanks, Width, Line, Shorter) :-
    (   margin(Blanks, Line, _)
    ->  sub_string(Line, Width, _, 0, Shorter)
    ;   Shorter = ""
    ).

%! indent_lines(+Prefix, +Text, -Indented): Puts Prefix before each line that is not blank.
indent_lines(Prefix, Text, Indented) :-
    indent_lines(has_content, Prefix, Text, Indented).

has_content(Line) :-
    margin([' ', '\t'], Line, _).

%! indent_lines(:Test, +Prefix, +Text, -Indented): Puts Prefix before each line that passes Test.
indent_lines(Test, Prefix, Text, Indented) :-
    split_string(Text, "\n", "", Parts),
    indented(Parts, Test, Prefix, Lines),
    joined(Lines, Indented).

indented([], _, _, []).
indented([Part|Parts], Test, Prefix, [Line|Lines]) :-
    (   [Part|Parts] \== [""],
        call(Test, Part)
    ->  string_concat(Prefix, Part, Line)
    ;   Line = Part
    ),
    indented(Parts, Test, Prefix, Lines).

%! interpolate_string(+Template, -String, +Bindings, +Options): Replaces {Name} and {Name,Default} by the value of Name=Value in Bindings.
interpolate_string(Template, String, Bindings, _Options) :-
    string_codes(Template, Codes),
    phrase(pieces(Bindings, Pieces), Codes),
    atomics_to_string(Pieces, String).

pieces(Bindings, Pieces) -->
    (   [0'{], prolog_var_name(Name), default(Default), [0'}]
    ->  { substitute(Name, Default, Bindings, Piece), Pieces = [Piece|More] },
        pieces(Bindings, More)
    ;   [Code]
    ->  { char_code(Piece, Code), Pieces = [Piece|More] },
        pieces(Bindings, More)
    ;   { Pieces = [] }
    ).

default(given(Codes)) --> [0',], string_without("}", Codes).
default(none) --> [].

substitute(Name, Default, Bindings, Piece) :-
    (   memberchk(Name = Value, Bindings)
    ->  format(string(Piece), "~w", [Value])
    ;   Default = given(Codes)
    ->  string_codes(Piece, Codes)
    ;   existence_error(template_var, Name)
    ).

%! string(+Content, +Variables, +Names, -Result): The quasi quotation {|string(Variables)||Text|}: Text without its common indentation, with {Name} replaced when the goal runs.
string(Content, Variables, Names, Result) :-
    with_quasi_quotation_input(Content, Stream, read_string(Stream, _, Whole)),
    ( sub_string(Whole, 0, 1, _, "\n") -> sub_string(Whole, 1, _, 0, Indented) ; Indented = Whole ),
    dedent_lines(Indented, Text, [chars(" \t|")]),
    include(is_among(Variables), Names, Map),
    (   Variables == []
    ->  Result = Text
    ;   Result = '$dot'(strings{text:Text, map:Map}, interpolated())
    ).

is_among(Variables, _ = Variable) :-
    member(Other, Variables),
    Other == Variable,
    !.

interpolated(Dict, Result) :-
    get_dict(text, Dict, Text),
    get_dict(map, Dict, Map),
    interpolate_string(Text, Result, Map, [start("{"), end("}")]).
