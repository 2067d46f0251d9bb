:- module(uuid, [uuid/1, uuid/2, uuid_property/2, is_uuid/1]).

% Random identifiers, which RFC 4122 calls version 4.

%! uuid(-UUID): UUID is a new random identifier, whatever set_random/1 was told.
uuid(UUID) :-
    uuid(UUID, []).

%! uuid(-UUID, +Options): As uuid/1, with format(atom) or format(integer). The only version is version(4).
uuid(UUID, Options) :-
    must_be(list, Options),
    option(version(Version), Options, 4),
    option(format(Format), Options, atom),
    ( Version == 4 -> true ; domain_error(uuid_version, Version) ),
    forall(( member(Space, [dns(_), url(_), oid(_), x500(_)]), option(Space, Options) ), domain_error(uuid_option, Space)),
    foldl(more_bits, [1, 2, 3, 4], 0, Random),
    Number is Random /\ \(0xF << 76 \/ 3 << 62) \/ 4 << 76 \/ 2 << 62,
    (   Format == integer
    ->  UUID = Number
    ;   Format == atom
    ->  format(atom(Digits), "~`0t~16r~32|", [Number]),
        findall(Group, ( group(Start, Length), sub_atom(Digits, Start, Length, _, Group) ), Groups),
        atomic_list_concat(Groups, -, UUID)
    ;   domain_error(uuid_format, Format)
    ).

more_bits(_, Before, After) :-
    '$unseeded_bits'(Bits),
    After is Before << 32 \/ Bits.

group(0, 8).
group(8, 4).
group(12, 4).
group(16, 4).
group(20, 12).

%! is_uuid(@Term): Term is an atom with the form of an identifier.
is_uuid(Term) :-
    atom(Term),
    split_string(Term, "-", "", Groups),
    maplist(string_length, Groups, [8, 4, 4, 4, 12]),
    forall(member(Group, Groups), ( string_codes(Group, Codes), xdigits(_, Codes, []) )).

%! uuid_property(+UUID, ?Property): Property is version(Version), or time(Stamp) for version 1.
uuid_property(UUID, Property) :-
    must_be(atom, UUID),
    is_uuid(UUID),
    atomic_list_concat([Low, Middle, High|_], -, UUID),
    atomic_list_concat(['0x', High, Middle, Low], Text),
    atom_number(Text, Bits),
    Version is Bits >> 60,
    (   Version =:= 1
    ->  % It counts tenths of microseconds from 15 October 1582.
        Stamp is (Bits - (1 << 60)) / 1.0e7 - 12219292800,
        member(Property, [version(1), time(Stamp)])
    ;   Property = version(Version)
    ).
