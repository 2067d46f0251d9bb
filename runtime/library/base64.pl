:- module(base64, [base64/2, base64url/2, base64_encoded/3, base64//1, base64url//1, base64_encoded//2]).

:- loops([regroup(+,?,?,?,?,?), values(?,?,+,?)]).

%! base64(?Plain, ?Encoded): The atom Encoded is Plain, whose codes are bytes, in Base64.
base64(Plain, Encoded) :-
    base64_encoded(Plain, Encoded, [as(atom), encoding(iso_latin_1)]).

%! base64url(?Plain, ?Encoded): The atom Encoded is the UTF-8 of Plain in Base64 that is safe in a URL.
base64url(Plain, Encoded) :-
    base64_encoded(Plain, Encoded, [as(atom), charset(url)]).

%! base64_encoded(?Plain, ?Encoded, +Options): Converts with charset(classic or url), padding(Boolean), encoding(utf8 or iso_latin_1) and as(string or atom).
base64_encoded(Plain, Encoded, Options) :-
    option(encoding(Named), Options, utf8),
    ( Named == iso_latin_1 -> Encoding = octet ; Encoding = Named ),
    (   nonvar(Plain)
    ->  string_bytes(Plain, Bytes, Encoding),
        base64_encoded(Bytes, Options, Codes, []),
        string_codes(Text, Codes),
        text_as(Options, Text, Encoded)
    ;   string_codes(Encoded, Codes),
        base64_encoded(Bytes, Options, Codes, Rest),
        ( Rest = [Code|_] -> char_code(Char, Code), syntax_error(base64_char(Char, Encoded)) ; true ),
        string_bytes(Text, Bytes, Encoding),
        text_as(Options, Text, Plain)
    ).

text_as(Options, Text, Result) :-
    option(as(Kind), Options, string),
    must_be(oneof([string, atom]), Kind),
    ( Kind == atom -> atom_string(Result, Text) ; Result = Text ).

%! base64(?Bytes)//: Bytes in Base64.
base64(Bytes) --> base64_encoded(Bytes, []).

%! base64url(?Bytes)//: Bytes in Base64 that is safe in a URL, without padding.
base64url(Bytes) --> base64_encoded(Bytes, [charset(url), padding(false)]).

%! base64_encoded(?Bytes, +Options)//: Bytes in Base64, with charset/1 and padding/1.
base64_encoded(Bytes, Options) -->
    {   option(charset(Charset), Options, classic),
        must_be(oneof([classic, url]), Charset),
        ( Charset == url -> Last = "-_" ; Last = "+/" ),
        string_concat("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789", Last, Alphabet),
        ( option(padding(false), Options) -> Block = 1 ; Block = 4 )
    },
    encoding(code(Alphabet, 6, Block), Bytes).

% A digit of Alphabet holds Width bits, and signs of equality fill the last Block of digits.
encoding(code(Alphabet, Width, Block), Bytes) -->
    (   { nonvar(Bytes) }
    ->  { regroup(Bytes, 8, Width, 0, 0, Values), length(Values, Count), Missing is -Count mod Block },
        foldl(digit_of(Alphabet), Values),
        padding(Missing)
    ;   values(Alphabet, Values),
        { length(Values, Count), Most is -Count mod 8 },
        ( { between(0, Most, Less), Missing is Most - Less }, padding(Missing) -> [] ),
        { regroup(Values, Width, 8, 0, 0, Bytes) }
    ).

padding(Count) -->
    ( { Count =:= 0 } -> [] ; "=", { Left is Count - 1 }, padding(Left) ).

digit_of(Alphabet, Value) -->
    { Index is Value + 1, string_code(Index, Alphabet, Digit) },
    [Digit].

values(Alphabet, Values, Codes, Rest) :-
    (   nonvar(Codes),
        Codes = [Code|Later],
        char_code(Digit, Code),
        sub_atom(Alphabet, Value, 1, _, Digit)
    ->  Values = [Value|More],
        values(Alphabet, More, Later, Rest)
    ;   Values = [],
        Rest = Codes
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
