:- module(prolog_format, [format_spec/2, format_spec//1, format_types/2]).

% The templates of format/2, taken apart.

:- loops([parts(?,+,?)]).

%! format_spec(+Format, -Parts): Parts has text(String) and escape(Count, Colon, Letter) for the pieces of Format.
format_spec(Format, Parts) :-
    text_to_string(Format, Text),
    string_codes(Text, Codes),
    format_spec(Parts, Codes, []).

%! format_spec(-Parts)//: The rest of the input is a template with the Parts of format_spec/2.
format_spec(Parts) --> parts(Parts).

parts(Parts) -->
    (   "~"
    ->  escape(Escape),
        { Parts = [Escape|More] },
        parts(More)
    ;   string_without("~", [First|Codes])
    ->  { string_codes(Text, [First|Codes]), Parts = [text(Text)|More] },
        parts(More)
    ;   { Parts = [] }
    ).

escape(escape(Count, Colon, Letter)) -->
    (   digits([First|Digits]) -> { number_codes(Number, [First|Digits]), Count = number(Number) }
    ;   "`", [Fill] -> { Count = character(Fill) }
    ;   "*" -> { Count = star }
    ;   { Count = nothing }
    ),
    ( ":" -> { Colon = colon } ; { Colon = no_colon } ),
    [Code],
    { char_code(Letter, Code), letter_types(Letter, _) }.

%! format_types(+Format, -Types): Types has the type of each argument that Format takes.
format_types(Format, Types) :-
    format_spec(Format, Parts),
    maplist(part_types, Parts, Lists),
    append(Lists, Types).

part_types(text(_), []).
part_types(escape(Count, _, Letter), Types) :-
    letter_types(Letter, Own),
    ( Count == star -> Types = [number|Own] ; Types = Own ).

letter_types(Letter, Types) :-
    (   takes(Letters, Found),
        sub_atom(Letters, _, 1, _, Letter)
    ->  Types = Found
    ;   existence_error(format_character, Letter)
    ).

takes('nNt|+~', []).
takes(a, [atom]).
takes(cdDIrR, [integer]).
takes(eEfgG, [float]).
takes(ikpqw, [any]).
takes(s, [text]).
takes(@, [callable]).
takes('W', [any, list]).
