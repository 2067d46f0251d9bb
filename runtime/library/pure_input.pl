% Grammars over files.
%
% The list of codes ends in a variable that reads the next block when it is bound. After backtracking
% the block is read again, so nothing but the grammar keeps any of the input.

:- module(pure_input,
          [ phrase_from_file/2, phrase_from_file/3, phrase_from_stream/2, stream_to_lazy_list/2,
            syntax_error//1, lazy_list_location//1, lazy_list_character_count//1
          ]).

:- meta_predicate phrase_from_file(//, +), phrase_from_file(//, +, +), phrase_from_stream(//, +).

block_size(8192).

%! phrase_from_file(:Grammar, +File): The codes of File, which are read as Grammar asks for them, match Grammar.
phrase_from_file(Grammar, File) :-
    phrase_from_file(Grammar, File, []).

%! phrase_from_file(:Grammar, +File, +Options): As phrase_from_file/2, with the Options of open/4.
phrase_from_file(Grammar, File, Options) :-
    readutil:reading(File, Options, Stream, pure_input:parse(Grammar, Stream, file(File, _, _, _))).

%! phrase_from_stream(:Grammar, +Stream): The rest of Stream matches Grammar. One that cannot be repositioned is read whole.
phrase_from_stream(Grammar, Stream) :-
    '$stream_place'(Stream, _, _, _, Place),
    parse(Grammar, Stream, Place).

%! stream_to_lazy_list(+Stream, -Codes): Codes is the rest of Stream; it is read at once.
stream_to_lazy_list(Stream, Codes) :-
    read_stream_to_codes(Stream, Codes).

% An input is input(Stream, Start, LinesBefore, Place).
parse(Grammar, Stream, Place) :-
    (   stream_property(Stream, reposition(true))
    ->  parse(Grammar, Stream, 0, Place)
    ;   line_count(Stream, Line),
        Before is Line - 1,
        read_string(Stream, _, Text),
        setup_call_cleanup(open_string(Text, Copy), parse(Grammar, Copy, Before, Place), close(Copy))
    ).

parse(Grammar, Stream, Before, Place) :-
    stream_property(Stream, position(Start)),
    Input = input(Stream, Start, Before, Place),
    ( nb_current('$pure_input', Outer) -> true ; Outer = [] ),
    catch(match(Grammar, Input, Start), error(Formal, Context), place_error(Formal, Context, Input)),
    read_to_end(Input),
    b_setval('$pure_input', Outer).

match(Grammar, Input, Start) :-
    read_block(Input, Start, Codes),
    phrase(Grammar, Codes).

% The global variable has Input-Position-Tail for the last block that was read.
read_block(Input, Position, Codes) :-
    Input = input(Stream, _, _, _),
    set_stream_position(Stream, Position),
    block_size(Size),
    read_string(Stream, Size, Text),
    format(codes(Codes, Tail), '~s', [Text]),
    (   at_end_of_stream(Stream)
    ->  Tail = []
    ;   stream_property(Stream, position(Next)),
        put_attr(Tail, pure_input, unread(Input, Next))
    ),
    b_setval('$pure_input', Input-Position-Tail).

attr_unify_hook(unread(Input, Position), Value) :-
    read_block(Input, Position, Codes),
    Value = Codes.

attribute_goals(_) --> [].

% An answer may hold input that the grammar has not looked at, and the stream will not be there for it.
read_to_end(Input) :-
    (   nb_current('$pure_input', Current-_-Tail),
        Current == Input,
        var(Tail)
    ->  Tail = [_|_],
        read_to_end(Input)
    ;   true
    ).

%! lazy_list_location(-Place)//: Place is file(Name, Line, Column, Offset) or stream(Stream, Line, Column, Offset) for this point of the input.
lazy_list_location(Place, Rest, Rest) :-
    lazy_list_character_count(Offset, Rest, _),
    (   integer(Offset),
        nb_current('$pure_input', Input-Recent-_)
    ->  place(Input, Recent, Offset, Place)
    ;   Place = Offset
    ).

%! lazy_list_character_count(-Offset)//: Offset characters come before this point. In a plain list it is end_of_file-Left.
lazy_list_character_count(Offset, Rest, Rest) :-
    '$skip_list'(Left, Rest, Tail),
    (   get_attr(Tail, pure_input, unread(_, Position))
    ->  stream_position_data(char_count, Position, End),
        Offset is End - Left
    ;   nb_current('$pure_input', input(Stream, _, _, _)-Last-Closed),
        Closed == []
    ->  set_stream_position(Stream, Last),
        read_string(Stream, _, _),
        character_count(Stream, End),
        Offset is End - Left
    ;   Offset = end_of_file-Left
    ).

% Lines are counted by reading on from Recent, or from the start if that is past Offset.
place(input(Stream, Start, Before, Named), Recent, Offset, Place) :-
    stream_position_data(char_count, Recent, Count),
    ( Count =< Offset -> set_stream_position(Stream, Recent) ; set_stream_position(Stream, Start) ),
    skip_to(Stream, Offset),
    line_count(Stream, Own),
    Line is Before + Own,
    line_position(Stream, Column),
    Named =.. [Kind, Name|_],
    Place =.. [Kind, Name, Line, Column, Offset].

skip_to(Stream, Offset) :-
    character_count(Stream, Count),
    block_size(Size),
    Step is min(Size, Offset - Count),
    (   Step > 0,
        \+ at_end_of_stream(Stream)
    ->  read_string(Stream, Step, _),
        skip_to(Stream, Offset)
    ;   true
    ).

%! syntax_error(+Cause)//: Raises a syntax error at this point of the input.
syntax_error(Cause, Rest, _) :-
    lazy_list_location(Place, Rest, _),
    throw(error(syntax_error(Cause), Place)).

% An error that says how much input was left is given its line and column instead.
place_error(Formal, Context, Input) :-
    (   subsumes_term(end_of_file-_, Context),
        Context = _-Left,
        integer(Left)
    ->  Input = input(Stream, Start, _, _),
        skip_to(Stream, inf),
        character_count(Stream, End),
        Offset is End - Left,
        place(Input, Start, Offset, Place),
        throw(error(Formal, Place))
    ;   throw(error(Formal, Context))
    ).
