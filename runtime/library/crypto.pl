:- module(crypto, [crypto_data_hash/3, crypto_file_hash/3, hex_bytes/2]).

% The digests of SWI-Prolog's library of this name. plc has no ciphers.

%! crypto_data_hash(+Data, -Hash, +Options): Hash is the digest of the text Data in hexadecimal, with algorithm/1 (md5, sha1, sha224, sha256, sha384, sha512), encoding/1 and hmac(Key).
crypto_data_hash(Data, Hash, Options) :-
    option(algorithm(Algorithm), Options, sha256),
    ( var(Algorithm) -> Algorithm = sha256 ; true ),
    option(encoding(Encoding), Options, utf8),
    must_be(oneof([utf8, octet]), Encoding),
    (   option(hmac(Key), Options)
    ->  string_bytes(Key, KeyBytes, utf8),
        string_bytes(Data, DataBytes, Encoding),
        hmac_sha(KeyBytes, DataBytes, Algorithm, Bytes),
        hash_atom(Bytes, Hash)
    ;   Algorithm == md5
    ->  md5_hash(Data, Hash, [encoding(Encoding)])
    ;   sha_hash(Data, Bytes, [algorithm(Algorithm), encoding(Encoding)]),
        hash_atom(Bytes, Hash)
    ).

%! crypto_file_hash(+File, -Hash, +Options): As crypto_data_hash/3, for the bytes of File.
crypto_file_hash(File, Hash, Options) :-
    read_file_to_string(File, Data, [encoding(octet)]),
    merge_options([encoding(octet)], Options, AsBytes),
    crypto_data_hash(Data, Hash, AsBytes).

%! hex_bytes(?Hex, ?Bytes): The text Hex has two hexadecimal digits for each of Bytes.
hex_bytes(Hex, Bytes) :-
    (   ground(Hex)
    ->  text_to_string(Hex, String),
        string_chars(String, Digits),
        ( digits_bytes(Digits, Found) -> Bytes = Found ; domain_error(hex_encoding, Hex) )
    ;   hash_atom(Bytes, Hex)
    ).

digits_bytes([], []).
digits_bytes([High, Low|Digits], [Byte|Bytes]) :-
    char_type(High, xdigit(Sixteens)),
    char_type(Low, xdigit(Units)),
    Byte is 16*Sixteens + Units,
    digits_bytes(Digits, Bytes).
