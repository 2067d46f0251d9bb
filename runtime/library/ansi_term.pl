:- module(ansi_term, [ansi_format/3, ansi_format/4, ansi_hyperlink/2, ansi_hyperlink/3]).

%! ansi_format(+Attributes, +Format, +Arguments): As format/2; on a terminal it applies bold, underline, fg(Colour), bg(Colour) and the like.
ansi_format(Attributes, Format, Arguments) :-
    current_output(Stream),
    ansi_format(Stream, Attributes, Format, Arguments).

%! ansi_format(+Stream, +Attributes, +Format, +Arguments): As ansi_format/3, to Stream.
ansi_format(Stream, Attributes, Format, Arguments) :-
    (   stream_property(Stream, tty(true)),
        \+ current_prolog_flag(color_term, false)
    ->  flatten([Attributes], List),
        convlist(parameters, List, Nested),
        append(Nested, Numbers),
        atomic_list_concat(Numbers, ;, Selection),
        setup_call_cleanup(invisibly(Stream, Selection), format(Stream, Format, Arguments), invisibly(Stream, 0)),
        flush_output(Stream)
    ;   format(Stream, Format, Arguments)
    ).

% An escape sequence takes no columns.
invisibly(Stream, Selection) :-
    line_position(Stream, Column),
    format(Stream, "\e[~wm", [Selection]),
    set_stream(Stream, line_position(Column)).

parameters(Attribute, Numbers) :-
    (   nth0(Number, [reset, bold, faint, italic, underline, blink(slow), blink(rapid), negative,
                      conceal, crossed_out], Attribute)
    ->  Numbers = [Number]
    ;   Attribute =.. [Layer|Colour],
        layer(Layer, Base),
        colour(Colour, Base, Numbers)
    ).

layer(fg, 30).
layer(bg, 40).
layer(fg8, 30).
layer(bg8, 40).
layer(hfg, 90).
layer(hbg, 100).

colour([Name], Base, [Number]) :-
    nth0(Offset, [black, red, green, yellow, blue, magenta, cyan, white, extended, default], Name),
    Number is Base + Offset.
colour([Index], Base, [Extended, 5, Index]) :-
    integer(Index),
    Extended is Base + 8.
colour([Red, Green, Blue], Base, [Extended, 2, Red, Green, Blue]) :-
    Extended is Base + 8.

%! ansi_hyperlink(+Stream, +Location): As ansi_hyperlink/3, with Location for the label.
ansi_hyperlink(Stream, Location) :-
    ansi_hyperlink(Stream, Location, Location).

%! ansi_hyperlink(+Stream, +Location, +Label): Writes a link to a URL, File or File:Line if the flag hyperlink_term is true, and otherwise Location.
ansi_hyperlink(Stream, Location, Label) :-
    (   current_prolog_flag(hyperlink_term, true)
    ->  link_target(Location, URL),
        format(Stream, "\e]8;;~w\e\\~w\e]8;;\e\\", [URL, Label])
    ;   write(Stream, Location)
    ).

link_target(Location, URL) :-
    (   Location = File:Line
    ->  uri_file_name(Base, File),
        format(atom(URL), "~w#~w", [Base, Line])
    ;   uri_is_global(Location)
    ->  URL = Location
    ;   uri_file_name(URL, Location)
    ).
