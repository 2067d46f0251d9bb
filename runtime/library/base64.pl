:- module(base64, [base64/2, base64url/2]).

%! base64(?Plain, ?Encoded): The atom Encoded is Plain, whose codes are bytes, in Base64.
base64(Plain, Encoded) :-
    convert(Plain, Encoded, "+/").

%! base64url(?Plain, ?Encoded): The atom Encoded is the UTF-8 of Plain in Base64 that is safe in a URL.
base64url(Plain, Encoded) :-
    (   nonvar(Plain)
    ->  string_bytes(Plain, Bytes, utf8),
        convert(Bytes, Encoded, "-_")
    ;   convert(Octets, Encoded, "-_"),
        atom_codes(Octets, Bytes),
        string_bytes(Text, Bytes, utf8),
        atom_string(Plain, Text)
    ).

convert(Plain, Encoded, LastDigits) :-
    string_concat("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789", LastDigits, Alphabet),
    (   nonvar(Plain)
    ->  string_bytes(Plain, Bytes, octet),
        regroup(Bytes, 8, 6, 0, 0, Values),
        maplist(digit_of(Alphabet), Values, Digits),
        length(Digits, Count),
        Missing is -Count mod 4,
        format(atom(Encoded), "~s~*c", [Digits, Missing, 0'=])
    ;   split_string(Encoded, "", "=", [Text]),
        string_chars(Text, Digits),
        maplist(value_of(Alphabet, Encoded), Digits, Values),
        regroup(Values, 6, 8, 0, 0, Bytes),
        atom_codes(Plain, Bytes)
    ).

digit_of(Alphabet, Value, Digit) :-
    Index is Value + 1,
    string_code(Index, Alphabet, Digit).

value_of(Alphabet, Encoded, Digit, Value) :-
    (   sub_atom(Alphabet, Value, 1, _, Digit)
    ->  true
    ;   syntax_error(base64_char(Digit, Encoded))
    ).

% Turns groups of From bits into groups of To bits; Count bits are waiting in Bits. Encoding fills
% the last group with zeros, and decoding drops them.
regroup(Groups, From, To, Bits, Count, Result) :-
    (   Count >= To
    ->  Left is Count - To,
        Group is Bits >> Left,
        Rest is Bits /\ ((1 << Left) - 1),
        Result = [Group|More],
        regroup(Groups, From, To, Rest, Left, More)
    ;   Groups = [Next|Later]
    ->  Joined is (Bits << From) \/ Next,
        Total is Count + From,
        regroup(Later, From, To, Joined, Total, Result)
    ;   Count > 0,
        To < From
    ->  Last is Bits << (To - Count),
        Result = [Last]
    ;   Result = []
    ).
