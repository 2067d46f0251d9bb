:- module(sha, [sha_hash/3, sha_new_ctx/2, sha_hash_ctx/4, hmac_sha/4, hash_atom/2, file_sha1/2]).

%! sha_hash(+Data, -Bytes, +Options): Bytes is the digest of the text Data. The options are algorithm/1 (sha1, sha224, sha256, sha384, sha512) and encoding/1 (utf8, octet).
sha_hash(Data, Bytes, Options) :-
    sha_new_ctx(Context, Options),
    sha_hash_ctx(Context, Data, _, Bytes).

%! sha_new_ctx(-Context, +Options): Context starts a digest of several texts, with the options of sha_hash/3.
sha_new_ctx('$sha'(Algorithm, Encoding, ""), Options) :-
    option(algorithm(Algorithm), Options, sha1),
    block_size(Algorithm, _),
    option(encoding(Encoding), Options, utf8),
    must_be(oneof([utf8, octet]), Encoding).

block_size(Algorithm, Size) :-
    must_be(atom, Algorithm),
    (   memberchk(Algorithm-Known, [sha1-64, sha224-64, sha256-64, sha384-128, sha512-128])
    ->  Size = Known
    ;   domain_error(algorithm, Algorithm)
    ).

%! sha_hash_ctx(+Context0, +Data, -Context, -Bytes): Adds Data to a digest. Bytes is the digest so far.
sha_hash_ctx(Context0, Data, '$sha'(Algorithm, Encoding, State), Bytes) :-
    (   nonvar(Context0), Context0 = '$sha'(Algorithm, Encoding, State0)
    ->  must_be(text, Data),
        text_to_string(Data, Text),
        '$digest'(Algorithm, Encoding, State0, Text, State, Bytes)
    ;   type_error(sha_context, Context0)
    ).

%! hmac_sha(+Key, +Data, +Algorithm, -Bytes): Bytes is the HMAC of Data under Key. The characters of both are bytes.
hmac_sha(Key, Data, Algorithm, Bytes) :-
    block_size(Algorithm, Size),
    Options = [algorithm(Algorithm), encoding(octet)],
    string_bytes(Key, Given, octet),
    (   length(Given, Length), Length > Size
    ->  sha_hash(Given, Short, Options)
    ;   Short = Given
    ),
    length(Block, Size),
    append(Short, Padding, Block),
    maplist(=(0), Padding),
    keyed(Block, 0x36, Data, Options, Inner),
    keyed(Block, 0x5c, Inner, Options, Bytes).

keyed(Block, Mask, Data, Options, Bytes) :-
    findall(Masked, ( member(Byte, Block), Masked is Byte xor Mask ), Prefix),
    sha_new_ctx(Empty, Options),
    sha_hash_ctx(Empty, Prefix, Started, _),
    sha_hash_ctx(Started, Data, _, Bytes).

%! hash_atom(+Bytes, -Hex): Hex has two hexadecimal digits for each of Bytes.
hash_atom(Bytes, Hex) :-
    must_be(list(between(0, 255)), Bytes),
    maplist(digits, Bytes, Pairs),
    atomic_list_concat(Pairs, Hex).

digits(Byte, Digits) :-
    format(string(Digits), "~`0t~16r~2|", [Byte]).

%! file_sha1(+File, -Hex): Hex is the SHA-1 digest of the bytes of File.
file_sha1(File, Hex) :-
    sha_new_ctx(Context, [encoding(octet)]),
    setup_call_cleanup(open(File, read, Stream, [encoding(octet)]), rest_digest(Stream, Context, Bytes), close(Stream)),
    hash_atom(Bytes, Hex).

rest_digest(Stream, Context0, Bytes) :-
    read_string(Stream, 65536, Block),
    sha_hash_ctx(Context0, Block, Context, SoFar),
    (   Block == ""
    ->  Bytes = SoFar
    ;   rest_digest(Stream, Context, Bytes)
    ).
