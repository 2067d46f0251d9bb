% Enumerating flags, operators, character conversions and the properties of streams.

:- iso([current_prolog_flag/2, current_op/3, current_char_conversion/2, stream_property/2]).

%! current_prolog_flag(?Flag, ?Value): Value is the value of Flag.
current_prolog_flag(Flag, Value) :-
    (   var(Flag)
    ->  '$flag_names'(Flags),
        member(Flag, Flags)
    ;   true
    ),
    '$flag_value'(Flag, Value).

%! current_op(?Priority, ?Type, ?Name): Name is an operator of Type and Priority.
current_op(Priority, Type, Qualified) :-
    (   nonvar(Qualified), Qualified = _:Inner, \+ '$flag_value'(iso, true)
    ->  Name = Inner
    ;   Name = Qualified
    ),
    '$operators'(Priority, Type, Qualified, Operators),
    member(op(Priority, Type, Name), Operators).

% Terms are written with the operators of user, whichever module is being loaded.
'$is_operator'(Name) :-
    (   '$flag_value'(iso, true)
    ->  current_op(_, _, Name)
    ;   current_op(_, _, user:Name)
    ).

%! current_char_conversion(?From, ?To): The reader takes From as To; an unbound From ranges over the changed characters.
current_char_conversion(From, To) :-
    '$char_conversions'(From, To, Pairs),
    member(From-To, Pairs).

%! stream_property(?Stream, ?Property): The open Stream has Property, such as mode/1, alias/1 or position/1.
stream_property(Stream, Property) :-
    '$stream_properties'(Stream, Property, Pairs),
    member(Stream-Property, Pairs).

%! current_stream(?File, ?Mode, ?Stream): Stream is open on File to read or write.
current_stream(File, Mode, Stream) :-
    stream_property(Stream, type(_)),
    (   stream_property(Stream, file_name(Name))
    ->  File = Name
    ;   stream_property(Stream, file_no(Descriptor))
    ->  File = Descriptor
    ;   File = []
    ),
    ( stream_property(Stream, input) -> Mode = read ; Mode = write ).

%! stream_position_data(?Field, +Position, -Value): Value is the char_count, line_count, line_position or byte_count of Position.
stream_position_data(char_count, '$stream_position'(Count, _, _, _), Count).
stream_position_data(line_count, '$stream_position'(_, Count, _, _), Count).
stream_position_data(line_position, '$stream_position'(_, _, Count, _), Count).
stream_position_data(byte_count, '$stream_position'(_, _, _, Count), Count).

%! set_prolog_IO(+Input, +Output, +Error): Makes these the standard and the current streams.
set_prolog_IO(Input, Output, Error) :-
    set_input(Input),
    set_output(Output),
    set_stream(Input, alias(user_input)),
    set_stream(Output, alias(user_output)),
    set_stream(Error, alias(user_error)).

% The context of an error at a place in a stream. It names the file, which outlives the stream.
'$stream_place'(Stream, Line, Column, Offset, Place) :-
    (   stream_property(Stream, file_name(File))
    ->  Place = file(File, Line, Column, Offset)
    ;   Place = stream(Stream, Line, Column, Offset)
    ).
