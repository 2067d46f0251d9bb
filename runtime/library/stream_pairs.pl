% An input and an output stream under one name.

:- module(stream_pairs, [stream_pair/3]).

%! stream_pair(?Pair, ?Input, ?Output): Pair reads from Input and writes to Output. Of a plain stream or a half-closed pair, one stays unbound.
stream_pair(Pair, Input, Output) :-
    (   var(Pair)
    ->  want(input, Input, In),
        want(output, Output, Out),
        Pair = '$stream_pair'(In, Out)
    ;   Pair = '$stream_pair'(In, Out)
    ->  ( is_stream(In) -> Input = In ; true ),
        ( is_stream(Out) -> Output = Out ; true )
    ;   \+ is_stream(Pair)
    ->  existence_error(stream, Pair)
    ;   stream_property(Pair, input)
    ->  Input = Pair
    ;   Output = Pair
    ).

want(Direction, Given, Stream) :-
    must_be(nonvar, Given),
    stream_pair(Given, In, Out),
    ( Direction == input -> Stream = In ; Stream = Out ),
    ( nonvar(Stream) -> true ; permission_error(Direction, stream, Given) ).
