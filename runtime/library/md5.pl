:- module(md5, [md5_hash/3]).

%! md5_hash(+Data, -Hash, +Options): Hash is the MD5 digest of the text Data in hexadecimal. The option is encoding(utf8) or encoding(octet).
md5_hash(Data, Hash, Options) :-
    option(encoding(Encoding), Options, utf8),
    must_be(oneof([utf8, octet]), Encoding),
    '$digest'(md5, Encoding, "", Data, _, Bytes),
    hash_atom(Bytes, Hash).
