:- module(base32, [base32/2, base32//1]).

%! base32(?Plain, ?Encoded): The atom Encoded is Plain, whose codes are bytes, in Base32.
base32(Plain, Encoded) :-
    (   nonvar(Plain)
    ->  string_bytes(Plain, Bytes, octet),
        base32(Bytes, Codes, []),
        atom_codes(Encoded, Codes)
    ;   atom_codes(Encoded, Codes),
        base32(Bytes, Codes, []),
        atom_codes(Plain, Bytes)
    ).

%! base32(?Bytes)//: Bytes in Base32.
base32(Bytes) -->
    base64:encoding(code("ABCDEFGHIJKLMNOPQRSTUVWXYZ234567", 5, 8), Bytes).
