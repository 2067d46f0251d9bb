:- module(iostream, [open_any/5, close_any/1]).

% One way to open files, strings and streams.

%! open_any(+Source, +Mode, -Stream, -Close, +Options): Opens a file, file(File), a file: URI, string(Text), stream(Stream) or a stream. close_any/1 takes Close.
open_any(Source, Mode, Stream, Close, Options) :-
    must_be(nonvar, Source),
    must_be(list, Options),
    (   ( Source = stream(Given) ; is_stream(Source), Given = Source )
    ->  ( Mode == read -> Direction = input ; Direction = output ),
        ( stream_property(Given, Direction) -> true ; permission_error(Mode, stream, Given) ),
        forall(option(encoding(Encoding), Options), set_stream(Given, encoding(Encoding))),
        Stream = Given,
        Close = true
    ;   Source = string(Text)
    ->  ( Mode == read -> open_string(Text, Stream) ; permission_error(Mode, string, Text) ),
        Close = close(Stream)
    ;   file_of(Source, Mode, File),
        open(File, Mode, Stream, Options),
        Close = close(Stream)
    ).

file_of(Source, Mode, File) :-
    (   Source = file(Spec)
    ->  absolute_file_name(Spec, File, [access(Mode)])
    ;   ( Source = uri(URI) ; atomic(Source), sub_atom(Source, _, _, _, '://'), URI = Source )
    ->  ( uri_file_name(URI, File) -> true ; domain_error(file_uri, URI) )
    ;   absolute_file_name(Source, File, [access(Mode)])
    ).

%! close_any(+Close): Closes what open_any/5 opened.
close_any(Close) :-
    must_be(callable, Close),
    ( Close = close(Stream) -> close(Stream) ; Close == true -> true ; domain_error(close_action, Close) ).
