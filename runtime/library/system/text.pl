% The text built-ins that can have several solutions.

:- iso([atom_concat/3, sub_atom/5]).

%! atom_concat(?Front, ?Back, ?Whole): Whole is the atom Front followed by Back.
atom_concat(Front, Back, Whole) :-
    (   var(Front), var(Back)
    ->  '$split_text'(atom, Front, Back, Whole)
    ;   '$concat_text'(atom, Front, Back, Whole)
    ).

%! string_concat(?Front, ?Back, ?Whole): Whole is the string Front followed by Back.
string_concat(Front, Back, Whole) :-
    (   var(Front), var(Back)
    ->  '$split_text'(string, Front, Back, Whole)
    ;   '$concat_text'(string, Front, Back, Whole)
    ).

'$split_text'(Kind, Front, Back, Whole) :-
    '$text_size'(Kind, Whole, Size),
    between(0, Size, Length),
    '$fixed_sub_text'(Kind, Whole, 0, Length, _, Front),
    '$fixed_sub_text'(Kind, Whole, Length, _, 0, Back).

%! text_concat(?Front, ?Back, ?Whole): Concatenates any text; the results are of the same kind as the inputs.
text_concat(Front, Back, Whole) :-
    '$text_kind'([Front, Back, Whole], Kind),
    '$as_string'(Front, FrontString),
    '$as_string'(Back, BackString),
    '$as_string'(Whole, WholeString),
    string_concat(FrontString, BackString, WholeString),
    '$from_string'(Kind, FrontString, Front),
    '$from_string'(Kind, BackString, Back),
    '$from_string'(Kind, WholeString, Whole).

'$text_kind'(Texts, Kind) :-
    (   member(Text, Texts), string(Text)
    ->  Kind = string
    ;   member(Text, Texts), nonvar(Text), Text = [First|_]
    ->  ( integer(First) -> Kind = codes ; Kind = chars )
    ;   Kind = atom
    ).

'$as_string'(Text, String) :-
    ( var(Text) -> true ; string_concat(Text, "", String) ).

'$from_string'(atom, String, Text) :- atom_string(Text, String).
'$from_string'(string, String, Text) :- string_concat(String, "", Text).
'$from_string'(codes, String, Text) :- string_codes(String, Text).
'$from_string'(chars, String, Text) :- string_chars(String, Text).

%! sub_atom(+Atom, ?Before, ?Length, ?After, ?Part): Part has Length characters of Atom, between Before and After others.
sub_atom(Atom, Before, Length, After, Part) :-
    '$sub_text'(atom, Atom, Before, Length, After, Part).

%! sub_string(+Text, ?Before, ?Length, ?After, ?Part): As sub_atom/5, but Part is a string.
sub_string(Text, Before, Length, After, Part) :-
    '$sub_text'(string, Text, Before, Length, After, Part).

'$sub_text'(Kind, Text, Before, Length, After, Part) :-
    (   var(Before), var(After)
    ->  '$check_sub_text'(Kind, Text, Before, Length, After, Part),
        '$text_size'(Kind, Text, Size),
        '$each_start'(Kind, Text, Size, Before, Length, After, Part)
    ;   var(Length), var(Part), ( var(Before) ; var(After) )
    ->  '$check_sub_text'(Kind, Text, Before, Length, After, Part),
        '$text_size'(Kind, Text, Size),
        (   var(Before)
        ->  Last is Size-After,
            between(0, Last, Before)
        ;   Last is Size-Before,
            between(0, Last, Length)
        ),
        '$fixed_sub_text'(Kind, Text, Before, Length, After, Part)
    ;   '$fixed_sub_text'(Kind, Text, Before, Length, After, Part)
    ).

'$each_start'(Kind, Text, Size, Before, Length, After, Part) :-
    (   nonvar(Part)
    ->  '$each_occurrence'(Kind, Text, Part, 0, Before),
        Rest is Size-Before-Length,
        After = Rest
    ;   nonvar(Length)
    ->  Last is Size-Length,
        between(0, Last, Before),
        '$fixed_sub_text'(Kind, Text, Before, Length, After, Part)
    ;   between(0, Size, Start),
        Last is Size-Start,
        between(0, Last, Count),
        Before = Start,
        Length = Count,
        '$fixed_sub_text'(Kind, Text, Start, Count, After, Part)
    ).

'$each_occurrence'(Kind, Text, Part, From, Position) :-
    '$find_text'(Kind, Text, Part, From, Found),
    (   Position = Found
    ;   Next is Found+1,
        '$each_occurrence'(Kind, Text, Part, Next, Position)
    ).

%! atom_prefix(+Atom, +Prefix): Atom starts with Prefix.
atom_prefix(Atom, Prefix) :-
    atom_length(Prefix, Length),
    sub_atom(Atom, 0, Length, _, Prefix).

%! concat_atom(+List, -Atom): An older name for atomic_list_concat/2.
concat_atom(List, Atom) :-
    atomic_list_concat(List, Atom).

%! concat_atom(?List, +Separator, ?Atom): An older name for atomic_list_concat/3.
concat_atom(List, Separator, Atom) :-
    atomic_list_concat(List, Separator, Atom).

%! string_to_list(?String, ?Codes): An older name for string_codes/2.
string_to_list(String, Codes) :-
    string_codes(String, Codes).

%! char_type(?Char, ?Type): Char is of Type, such as alpha, space, digit(Weight) or upper(Lower).
char_type(Char, Type) :-
    (   nonvar(Char), nonvar(Type)
    ->  '$has_char_type'(char, Char, Type)
    ;   '$each_char_type'(char, Char, Type)
    ).

%! code_type(?Code, ?Type): As char_type/2, but characters are given as codes.
code_type(Code, Type) :-
    (   nonvar(Code), nonvar(Type)
    ->  '$has_char_type'(code, Code, Type)
    ;   '$each_char_type'(code, Code, Type)
    ).

'$each_char_type'(Kind, Char, Type) :-
    (   var(Type)
    ->  '$char_types'(Types),
        member(Type, Types)
    ;   true
    ),
    (   var(Char)
    ->  '$each_of_char_type'(Kind, Type, 0, Char)
    ;   true
    ),
    '$has_char_type'(Kind, Char, Type).

'$each_of_char_type'(Kind, Type, From, Char) :-
    '$next_of_char_type'(Kind, Type, From, Found, Next),
    (   Next < 0
    ->  Char = Found
    ;   (   Char = Found
        ;   '$each_of_char_type'(Kind, Type, Next, Char)
        )
    ).
