:- module(readln, [readln/1, readln/2, readln/5]).

% Reading a sentence as a list of words, numbers and punctuation.

%! readln(-Words): Words are the atoms, numbers and punctuation marks on the next line of the current input.
readln(Words) :-
    readln(Words, _).

%! readln(-Words, -Last): As readln/1, and Last is the code that ended the line, or end_of_file.
readln(Words, Last) :-
    readln(Words, Last, _, _, _).

%! readln(-Words, -Last, ?Stops, ?WordCodes, ?Case): Reads up to a code of Stops. Words may hold WordCodes besides letters, and Case may be lowercase.
readln(Words, Last, Stops, WordCodes, Case) :-
    text_or_default(Stops, "\n", StopCodes),
    text_or_default(WordCodes, "_0123456789", Extra),
    sentence(StopCodes, Codes, End),
    tokens(Extra, Tokens, Codes, []),
    (   Case == lowercase
    ->  maplist(lowered, Tokens, Words)
    ;   Words = Tokens
    ),
    Last = End.

text_or_default(Given, Default, Codes) :-
    (   var(Given)
    ->  string_codes(Default, Codes)
    ;   text_to_string(Given, Text),
        string_codes(Text, Codes)
    ).

sentence(Stops, Codes, End) :-
    get_code(Code),
    (   Code =:= -1
    ->  Codes = [],
        End = end_of_file
    ;   memberchk(Code, Stops)
    ->  Codes = [Code],
        End = Code
    ;   Codes = [Code|More],
        sentence(Stops, More, End)
    ).

tokens(Extra, Tokens) -->
    blanks,
    (   token(Extra, Token)
    ->  { Tokens = [Token|More] },
        tokens(Extra, More)
    ;   { Tokens = [] }
    ).

token(_, Number) -->
    digits(Whole),
    (   ".", digits([First|Fraction])
    ->  { append([0'0|Whole], [0'., First|Fraction], Codes) }
    ;   { Whole = [_|_], Codes = Whole }
    ),
    { number_codes(Number, Codes) }.
token(Extra, Word) -->
    word(Extra, [First|Rest]),
    { atom_codes(Word, [First|Rest]) }.
token(_, Mark) -->
    [Code],
    { char_code(Mark, Code) }.

word(Extra, Codes) -->
    (   [Code],
        { code_type(Code, csymf), Code =\= 0'_ ; memberchk(Code, Extra) }
    ->  { Codes = [Code|More] },
        word(Extra, More)
    ;   { Codes = [] }
    ).

lowered(Token, Lower) :-
    ( atom(Token) -> downcase_atom(Token, Lower) ; Lower = Token ).
