% Atoms, strings and characters. Kind is atom or string.

'$text_codes'(Text, Codes) :-
    (   atomic(Text)
    ->  '$codes'(Text, Codes)
    ;   '$text_atom'(Text, Atom),
        '$codes'(Atom, Codes)
    ).

'$text_atom'(Text, Atom) :- '$text_as'(atom, Text, Atom).

% The text of a constant, or of a list of codes or characters.
'$text_as'(Kind, Text, Result) :-
    ( atomic(Text) -> '$intern'(Text, Kind, Result) ; '$list_as'(Kind, Text, Result) ).

'$list_as'(Kind, List, Result) :-
    (   string(List)
    ->  '$intern'(List, Kind, Result)
    ;   '$want_list'(List),
        '$check_characters'(List),
        '$capture'(Mark),
        '$put_characters'(List),
        '$captured'(Mark, Kind, Result)
    ).

'$check_characters'([]).
'$check_characters'([Item|Items]) :-
    (   integer(Item)
    ->  ( Item >= 0, Item >> 16 =< 16 -> true ; '$raise'(representation_error(character_code)) )
    ;   char_code(Item, _)
    ),
    '$check_characters'(Items).

'$put_characters'([]).
'$put_characters'([Item|Items]) :-
    ( integer(Item) -> put_code(Item) ; '$put'(Item) ),
    '$put_characters'(Items).

'$codes_chars'([], []).
'$codes_chars'([Code|Codes], [Char|Chars]) :- char_code(Char, Code), '$codes_chars'(Codes, Chars).

char_code(Char, Code) :-
    (   var(Char)
    ->  '$want_integer'(Code),
        '$list_as'(atom, [Code], Char)
    ;   atom(Char), '$codes'(Char, [Found])
    ->  Code = Found
    ;   '$raise'(type_error(character, Char))
    ).

atom_codes(Atom, Codes) :- '$spelled'(atom, Atom, codes, Codes).
atom_chars(Atom, Chars) :- '$spelled'(atom, Atom, chars, Chars).
string_codes(String, Codes) :- '$spelled'(string, String, codes, Codes).
string_chars(String, Chars) :- '$spelled'(string, String, chars, Chars).

'$spelled'(Kind, Text, Form, List) :-
    (   var(Text) -> '$list_as'(Kind, List, Text)
    ;   string(List) -> '$text_as'(string, Text, List)
    ;   '$text_codes'(Text, Codes),
        ( Form == codes -> List = Codes ; '$codes_chars'(Codes, Chars), List = Chars )
    ).

atom_string(Atom, String) :-
    ( var(Atom) -> '$text_atom'(String, Atom) ; '$text_as'(string, Atom, String) ).

string_to_atom(String, Atom) :-
    ( var(String) -> '$text_as'(string, Atom, String) ; '$text_atom'(String, Atom) ).

text_to_string(Text, String) :- ( Text == [] -> String = "" ; '$text_as'(string, Text, String) ).

atom_length(Atom, Length) :-
    '$codes'(Atom, Codes),
    ( var(Length) -> true ; '$want_natural'(Length) ),
    length(Codes, Length).

string_length(Text, Length) :- '$text_codes'(Text, Codes), length(Codes, Length).

string_code(Position, Text, Code) :- '$text_codes'(Text, Codes), nth1(Position, Codes, Code).

% Numbers

number_codes(Number, Codes) :- '$spelled_number'(Number, codes, Codes).
number_chars(Number, Chars) :- '$spelled_number'(Number, chars, Chars).

'$spelled_number'(Number, Form, List) :-
    (   nonvar(Number), \+ ground(List)
    ->  '$want_number'(Number),
        '$spelled'(atom, Number, Form, List)
    ;   '$list_as'(atom, List, Atom),
        ( '$text_number'(Atom, Found) -> Number = Found ; '$raise'(syntax_error(illegal_number)) )
    ).

atom_number(Atom, Number) :-
    (   var(Atom)
    ->  '$want_number'(Number), '$text_atom'(Number, Atom)
    ;   '$text_number'(Atom, Number)
    ).

number_string(Number, String) :-
    (   var(String)
    ->  '$text_as'(string, Number, String)
    ;   split_string(String, "", " \t\n", [Bare]),
        '$text_number'(Bare, Number)
    ).

name(Constant, Codes) :-
    (   nonvar(Constant)
    ->  '$spelled'(atom, Constant, codes, Codes)
    ;   '$list_as'(atom, Codes, Atom),
        ( '$text_number'(Atom, Number) -> Constant = Number ; Constant = Atom )
    ).

'$text_number'(Text, Number) :-
    '$reading'(Text, '$whole_number'(Found)),
    Number = Found.

'$whole_number'(Number) :-
    '$skip_blanks',
    ( '$skip_code'(0'-) -> Sign = -1 ; ignore('$skip_code'(0'+)), Sign = 1 ),
    get_code(First),
    '$digit'(First, 10, _),
    '$number_token'(First, Tokens, []),
    peek_code(-1),
    ( Tokens = [integer(Size)] -> Number is Sign * Size ; Tokens = [wrong(Formal)], '$raise'(Formal) ).

% Joining and splitting

atom_concat(Front, Back, Whole) :- '$concat'(atom, Front, Back, Whole).
string_concat(Front, Back, Whole) :- '$concat'(string, Front, Back, Whole).

'$concat'(Kind, Front, Back, Whole) :-
    (   nonvar(Front), nonvar(Back)
    ->  '$joined'([Front, Back], '', Kind, Joined),
        '$same_text'(Kind, Joined, Whole)
    ;   nonvar(Back)
    ->  '$sub_text'(Kind, Whole, Length, _, 0, Back),
        '$sub_text'(Kind, Whole, 0, Length, _, Front)
    ;   '$sub_text'(Kind, Whole, 0, Length, _, Front),
        '$sub_text'(Kind, Whole, Length, _, 0, Back)
    ).

'$same_text'(Kind, Text, Other) :- ( var(Other) -> Other = Text ; '$text_as'(Kind, Other, Text) ).

'$joined'(Items, Separator, Kind, Text) :-
    '$want_list'(Items),
    '$want_atomics'(Items),
    '$capture'(Mark),
    ( Items = [First|Rest] -> '$put'(First), '$put_separated'(Rest, Separator) ; true ),
    '$captured'(Mark, Kind, Text).

'$want_atomics'([]).
'$want_atomics'([Item|Items]) :- ( atomic(Item) -> '$want_atomics'(Items) ; '$wrong_type'(atomic, Item) ).

'$put_separated'([], _).
'$put_separated'([Item|Items], Separator) :-
    '$put'(Separator), '$put'(Item), '$put_separated'(Items, Separator).

atomic_list_concat(Items, Atom) :- atomic_list_concat(Items, '', Atom).

atomic_list_concat(Items, Separator, Atom) :-
    '$codes'(Separator, Divider),
    (   ( ground(Items) ; Divider == [] )
    ->  '$joined'(Items, Separator, atom, Joined),
        '$same_text'(atom, Joined, Atom)
    ;   '$codes'(Atom, Codes),
        '$divided'(Codes, Divider, Parts),
        Items = Parts
    ).

'$divided'(Codes, Divider, [Part|Parts]) :-
    (   append(Front, Back, Codes), append(Divider, Rest, Back)
    ->  '$list_as'(atom, Front, Part),
        '$divided'(Rest, Divider, Parts)
    ;   '$list_as'(atom, Codes, Part),
        Parts = []
    ).

split_string(Text, Separators, Padding, Parts) :-
    '$text_codes'(Text, Codes),
    '$text_codes'(Separators, Dividers),
    '$text_codes'(Padding, Pads),
    '$trimmed'(Codes, Pads, Bare),
    '$fields'(Bare, Dividers, Pads, Fields),
    Parts = Fields.

'$fields'(Codes, Dividers, Pads, [Field|Fields]) :-
    (   append(Front, [Divider|Rest], Codes), memberchk(Divider, Dividers)
    ->  '$fields'(Rest, Dividers, Pads, Fields)
    ;   Front = Codes,
        Fields = []
    ),
    '$trimmed'(Front, Pads, Bare),
    '$list_as'(string, Bare, Field).

'$trimmed'(Codes, Pads, Bare) :-
    '$unpadded'(Codes, Pads, Left), reverse(Left, Backwards),
    '$unpadded'(Backwards, Pads, Both), reverse(Both, Bare).

'$unpadded'(Codes, Pads, Rest) :-
    ( Codes = [Code|More], memberchk(Code, Pads) -> '$unpadded'(More, Pads, Rest) ; Rest = Codes ).

sub_atom(Atom, Before, Length, After, Part) :- '$sub_text'(atom, Atom, Before, Length, After, Part).
sub_string(Text, Before, Length, After, Part) :- '$sub_text'(string, Text, Before, Length, After, Part).

'$sub_text'(Kind, Text, Before, Length, After, Part) :-
    '$codes'(Text, Codes),
    length(Codes, Size),
    ( var(Part) -> true ; '$codes'(Part, Inner), length(Inner, Length) ),
    ( nonvar(Length), nonvar(After) -> Before is Size - Length - After ; true ),
    (   var(Before)
    ->  '$suffixes'(Codes, 0, Before, Suffix)
    ;   between(0, Size, Before), length(Front, Before), append(Front, Suffix, Codes)
    ),
    Left is Size - Before,
    ( nonvar(After) -> Length is Left - After ; true ),
    between(0, Left, Length),
    After is Left - Length,
    length(Inner, Length),
    append(Inner, _, Suffix),
    ( var(Part) -> '$list_as'(Kind, Inner, Part) ; true ).

'$suffixes'(List, Skipped, Skipped, List).
'$suffixes'([_|List], Count, Skipped, Suffix) :- Next is Count + 1, '$suffixes'(List, Next, Skipped, Suffix).

% Types of characters. The target has no Unicode tables, so it refuses to judge beyond ASCII.

char_type(Char, Type) :- '$character_type'(char, Char, Type).
code_type(Char, Type) :- '$character_type'(code, Char, Type).

'$character_type'(Form, Char, Type) :-
    (   var(Char)
    ->  between(0, 127, Code), '$is_type'(Type, Code, Form), '$character'(Form, Code, Char)
    ;   ( integer(Char) -> Code = Char ; '$codes'(Char, [Code]) ),
        '$want_ascii'(Code),
        '$is_type'(Type, Code, Form)
    ).

'$want_ascii'(Code) :- ( Code < 128 -> true ; '$raise'(representation_error(ascii)) ).

'$character'(Form, Code, Char) :-
    ( integer(Char) -> Char = Code ; var(Char), Form == code -> Char = Code ; char_code(Char, Code) ).

'$is_type'(alnum, Code, _) :- '$digit'(Code, 36, _).
'$is_type'(alpha, Code, _) :- '$digit'(Code, 36, Weight), Weight > 9.
'$is_type'(csym, Code, _) :- '$alphanumeric'(Code).
'$is_type'(csymf, Code, _) :- '$alphanumeric'(Code), \+ '$digit'(Code, 10, _).
'$is_type'(ascii, Code, _) :- Code >= 0.
'$is_type'(white, Code, _) :- memberchk(Code, [9, 32]).
'$is_type'(space, Code, _) :- memberchk(Code, [9, 10, 11, 12, 13, 32]).
'$is_type'(cntrl, Code, _) :- ( Code =:= 127 -> true ; between(0, 31, Code) ).
'$is_type'(digit, Code, _) :- '$digit'(Code, 10, _).
'$is_type'(lower, Code, _) :- between(0'a, 0'z, Code).
'$is_type'(upper, Code, _) :- between(0'A, 0'Z, Code).
'$is_type'(punct, Code, _) :- between(33, 126, Code), \+ '$digit'(Code, 36, _).
'$is_type'(graph, Code, _) :- between(33, 126, Code).
'$is_type'(print, Code, _) :- between(32, 126, Code).
'$is_type'(end_of_line, Code, _) :- between(10, 13, Code).
'$is_type'(newline, 10, _).
'$is_type'(period, Code, _) :- memberchk(Code, `.?!`).
'$is_type'(quote, Code, _) :- memberchk(Code, `'"\``).
'$is_type'(paren, Code, _) :- memberchk(Code, `()[]{}`).
'$is_type'(digit(Weight), Code, _) :- '$digit'(Code, 10, Weight).
'$is_type'(xdigit(Weight), Code, _) :- '$digit'(Code, 16, Weight).
'$is_type'(end_of_file, -1, _).
'$is_type'(lower(Upper), Code, Form) :- '$is_type'(lower, Code, _), '$is_type'(to_lower(Upper), Code, Form).
'$is_type'(upper(Lower), Code, Form) :- '$is_type'(upper, Code, _), '$is_type'(to_upper(Lower), Code, Form).
'$is_type'(to_lower(Upper), Code, Form) :- '$recase'(Code, 0'a, 0'A, Other), '$character'(Form, Other, Upper).
'$is_type'(to_upper(Lower), Code, Form) :- '$recase'(Code, 0'A, 0'a, Other), '$character'(Form, Other, Lower).
'$is_type'(prolog_symbol, Code, _) :- '$symbol'(Code).
'$is_type'(prolog_var_start, Code, _) :- '$class'(Code, upper).
'$is_type'(prolog_atom_start, Code, _) :- '$class'(Code, lower).
'$is_type'(prolog_identifier_continue, Code, _) :- '$alphanumeric'(Code).

upcase_atom(Text, Upper) :- '$recased'(Text, 0'a, 0'A, atom, Upper).
downcase_atom(Text, Lower) :- '$recased'(Text, 0'A, 0'a, atom, Lower).
string_upper(Text, Upper) :- '$recased'(Text, 0'a, 0'A, string, Upper).
string_lower(Text, Lower) :- '$recased'(Text, 0'A, 0'a, string, Lower).

'$recased'(Text, From, To, Kind, Result) :-
    '$text_codes'(Text, Codes),
    findall(New, ( member(Code, Codes), '$recase'(Code, From, To, New) ), Recased),
    '$list_as'(Kind, Recased, Result).

'$recase'(Code, From, To, New) :-
    '$want_ascii'(Code),
    ( Code >= From, Code < From + 26 -> New is Code - From + To ; New = Code ).

% Classes of characters, for reading and writing. The compiler tells us those of the
% characters beyond ASCII in the program's atoms; any other counts as a small letter.

'$class'(Code, Class) :-
    (   Code >= 0'a, Code =< 0'z -> Class = lower
    ;   Code >= 0'A, Code =< 0'Z -> Class = upper
    ;   Code >= 0'0, Code =< 0'9 -> Class = digit
    ;   Code =:= 0'_ -> Class = upper
    ;   Code > 127 -> ( '$wide_class'(Code, Known) -> Class = Known ; Class = lower )
    ;   Code < 0 -> Class = end
    ;   Code =< 32 -> Class = blank
    ;   '$symbol'(Code) -> Class = symbol
    ;   Class = other
    ).

'$symbol'(0'+). '$symbol'(0'-). '$symbol'(0'*). '$symbol'(0'/). '$symbol'(0'\\). '$symbol'(0'^).
'$symbol'(0'<). '$symbol'(0'>). '$symbol'(0'=). '$symbol'(0'~). '$symbol'(0':). '$symbol'(0'.).
'$symbol'(0'?). '$symbol'(0'@). '$symbol'(0'#). '$symbol'(0'&). '$symbol'(0'$).

'$alphanumeric'(Code) :-
    '$class'(Code, Class),
    ( Class == lower -> true ; Class == upper -> true ; Class == digit ).

'$digit'(Code, Base, Weight) :-
    (   Code >= 0'0, Code =< 0'9 -> Weight is Code - 0'0
    ;   Small is Code \/ 32, Small >= 0'a, Small =< 0'z, Weight is Small - 0'a + 10
    ),
    Weight < Base.
