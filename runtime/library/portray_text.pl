:- module(portray_text, [portray_text/1, set_portray_text/2, set_portray_text/3]).

% Lets print/1 show lists of codes as text.

:- dynamic setting/2, hook/1.

setting(enabled, false).
setting(min_length, 3).
setting(ellipsis, 30).

%! portray_text(+Boolean): Says whether print/1 writes a list of printable codes as text between backquotes.
portray_text(Boolean) :-
    set_portray_text(enabled, Boolean).

%! set_portray_text(+Key, +Value): Sets enabled, the min_length of a text, or the length from which an ellipsis shortens it.
set_portray_text(Key, Value) :-
    set_portray_text(Key, _, Value).

%! set_portray_text(+Key, ?Old, +New): As set_portray_text/2, where Key had the value Old.
set_portray_text(Key, Old, New) :-
    must_be(oneof([enabled, min_length, ellipsis]), Key),
    once(setting(Key, Old)),
    ( Key == enabled -> must_be(boolean, New) ; must_be(nonneg, New) ),
    retractall(setting(Key, _)),
    assertz(setting(Key, New)),
    forall(retract(hook(Reference)), erase(Reference)),
    (   setting(enabled, true)
    ->  assertz((user:portray(Term) :- portray_text:write_text(Term)), Added),
        assertz(hook(Added))
    ;   true
    ).

write_text(Codes) :-
    is_list(Codes),
    length(Codes, Length),
    once(setting(min_length, Least)),
    Length >= max(1, Least),
    maplist(is_printable, Codes),
    string_codes(Text, Codes),
    once(setting(ellipsis, Most)),
    (   Length > max(Most, 5)
    ->  Front is max(0, Most - 5),
        sub_string(Text, 0, Front, _, Start),
        sub_string(Text, _, 5, 0, End),
        atomics_to_string([Start, "...", End], Shown)
    ;   Shown = Text
    ),
    string_chars(Shown, Chars),
    maplist(spelling, Chars, Parts),
    atomics_to_string(Parts, Inside),
    format("`~w`", [Inside]).

is_printable(Code) :-
    integer(Code),
    ( between(32, 126, Code) -> true ; memberchk(Code, [0'\t, 0'\n, 0'\r]) ).

spelling(Char, Part) :-
    ( memberchk(Char-Escape, ['\t'-"\\t", '\n'-"\\n", '\r'-"\\r", '\\'-"\\\\", '`'-"\\`"]) -> Part = Escape ; Part = Char ).
