:- module(streams, [with_output_to/3, copy_stream_data/3, read_pending_chars/3]).

% Less common work on streams.

:- built_ins([copy_stream_data/3, read_pending_chars/3]).
:- meta_predicate with_output_to(?, 0, +).

%! with_output_to(+Sink, :Goal, +Options): As with_output_to/2; capture(Aliases) also takes what goes to user_output or user_error.
with_output_to(Sink, Goal, Options) :-
    option(capture(Aliases), Options, []),
    must_be(list(oneof([user_output, user_error])), Aliases),
    maplist(aliased, Aliases, Before),
    with_output_to(Sink,
                   setup_call_cleanup(( current_output(Stream), maplist(give_alias(Stream), Aliases) ),
                                      once(Goal),
                                      maplist(give_alias, Before, Aliases))).

aliased(Alias, Stream) :- once(stream_property(Stream, alias(Alias))).

give_alias(Stream, Alias) :- set_stream(Stream, alias(Alias)).

%! copy_stream_data(+From, +To, +Count): Copies at most Count characters, or bytes of a binary stream.
copy_stream_data(From, To, Count) :-
    must_be(integer, Count),
    (   between(1, Count, _),
        ( stream_property(From, type(binary)) -> get_byte(From, Unit) ; get_code(From, Unit) ),
        (   Unit =:= -1
        ->  true
        ;   ( stream_property(To, type(binary)) -> put_byte(To, Unit) ; put_code(To, Unit) ),
            fail
        )
    ->  true
    ;   true
    ).

%! read_pending_chars(+Stream, -Chars, ?Tail): As read_pending_codes/3, with characters.
read_pending_chars(Stream, Chars, Tail) :-
    read_pending_codes(Stream, Codes, []),
    format(chars(Chars, Tail), "~s", [Codes]).
