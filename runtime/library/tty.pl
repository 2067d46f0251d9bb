:- module(tty, [tty_clear/0, get_single_char/1]).

:- built_ins([get_single_char/1]).

%! tty_clear: Clears the screen, if standard output is a terminal.
tty_clear :-
    (   stream_property(user_output, tty(true))
    ->  format(user_output, "\e[H\e[2J", []),
        set_stream(user_output, line_position(0))
    ;   true
    ).

%! get_single_char(-Code): Reads a line of standard input. Code is its first visible character, or 10 if it has none, or -1 at the end.
get_single_char(Code) :-
    read_line_to_codes(user_input, Line),
    (   Line == end_of_file
    ->  Code = -1
    ;   member(First, Line),
        code_type(First, graph)
    ->  Code = First
    ;   Code = 0'\n
    ).
