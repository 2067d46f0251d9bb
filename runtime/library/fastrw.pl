:- module(fastrw, [fast_term_serialized/2, fast_write/1, fast_write/2, fast_read/1, fast_read/2, fast_write_to_string/3]).

% Terms as bytes, with their sharing and their cycles. The bytes are a count, a colon, and that many
% bytes of canonical text in UTF-8.

:- built_ins([fast_term_serialized/2, fast_write/2, fast_read/2]).

%! fast_term_serialized(?Term, ?String): String, whose codes are bytes, stands for Term. Only plc reads it.
fast_term_serialized(Term, String) :-
    (   var(String)
    ->  term_bytes(Term, Bytes),
        string_codes(String, Bytes)
    ;   string_codes(String, Bytes),
        (   digits([_|_], Bytes, [0':|Payload])
        ->  payload_term(Payload, Term)
        ;   syntax_error(fastrw_magic_expected)
        )
    ).

term_bytes(Term, Bytes) :-
    copy_term_nat(Term, Plain),
    '$factorize_term'(Plain, Skeleton, Equations),
    (   sub_term(Handle, Skeleton-Equations), compound(Handle), blob(Handle, _)
    ->  permission_error(fast_serialize, blob, Handle)
    ;   format(string(Text), "~k", [t(Skeleton, Equations)])
    ),
    string_bytes(Text, Payload, utf8),
    length(Payload, Count),
    format(codes(Bytes, Payload), "~d:", [Count]).

payload_term(Payload, Term) :-
    string_bytes(Text, Payload, utf8),
    term_string(Read, Text, [double_quotes(string)]),
    (   Read = t(Skeleton, Equations), is_list(Equations), maplist(solve, Equations)
    ->  Term = Skeleton
    ;   syntax_error(fastrw_term_expected)
    ).

solve(Same = Same).

%! fast_write(@Term): As fast_write/2, to the current output.
fast_write(Term) :-
    current_output(Stream),
    fast_write(Stream, Term).

%! fast_write(+Stream, @Term): Writes the bytes of fast_term_serialized/2 to a binary Stream.
fast_write(Stream, Term) :-
    term_bytes(Term, Bytes),
    maplist(put_byte(Stream), Bytes).

%! fast_write_to_string(@Term, -Bytes, ?Tail): Bytes has those of fast_term_serialized/2, then Tail.
fast_write_to_string(Term, Bytes, Tail) :-
    term_bytes(Term, Front),
    append(Front, Tail, Bytes).

%! fast_read(-Term): As fast_read/2, from the current input.
fast_read(Term) :-
    current_input(Stream),
    fast_read(Stream, Term).

%! fast_read(+Stream, -Term): Term is the next that fast_write/2 wrote, or end_of_file.
fast_read(Stream, Term) :-
    (   peek_byte(Stream, -1)
    ->  Term = end_of_file
    ;   count(Stream, 0, Count),
        bytes(Count, Stream, Payload),
        payload_term(Payload, Term)
    ).

count(Stream, Before, Count) :-
    get_byte(Stream, Byte),
    (   Byte =:= 0':
    ->  Count = Before
    ;   between(0'0, 0'9, Byte)
    ->  Next is Before * 10 + Byte - 0'0,
        count(Stream, Next, Count)
    ;   syntax_error(fastrw_magic_expected)
    ).

bytes(Count, Stream, Bytes) :-
    (   Count =:= 0
    ->  Bytes = []
    ;   get_byte(Stream, Byte),
        ( Byte =:= -1 -> syntax_error(end_of_file) ; true ),
        Bytes = [Byte|More],
        Left is Count - 1,
        bytes(Left, Stream, More)
    ).
