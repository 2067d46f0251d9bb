:- module(porter_stem, [porter_stem/2, unaccent_atom/2, tokenize_atom/2, atom_to_stem_list/2]).

% Words of English text, and their stems by Martin Porter's algorithm of 1980.

%! tokenize_atom(+Text, -Tokens): Tokens are the words, numbers and punctuation marks of Text.
tokenize_atom(Text, Tokens) :-
    string_codes(Text, Codes),
    tokens(Found, Codes, []),
    Tokens = Found.

tokens(Tokens) -->
    blanks,
    (   token(Token)
    ->  { Tokens = [Token|More] },
        tokens(More)
    ;   { Tokens = [] }
    ).

token(Number) --> \+ "+", number(Number).
token(Word) --> letters([First|Rest]), { atom_codes(Word, [First|Rest]) }.
token(Mark) --> [Code], { char_code(Mark, Code) }.

letters(Codes) -->
    (   [Code], { code_type(Code, alnum), Code =\= 0'_ }
    ->  { Codes = [Code|More] },
        letters(More)
    ;   { Codes = [] }
    ).

%! atom_to_stem_list(+Text, -Stems): Stems has the stem of each word of Text, and its numbers.
atom_to_stem_list(Text, Stems) :-
    tokenize_atom(Text, Tokens),
    convlist(token_stem, Tokens, Stems).

token_stem(Token, Stem) :-
    (   number(Token)
    ->  Stem = Token
    ;   atom_codes(Token, Codes),
        letters(_, Codes, []),
        porter_stem(Token, Stem)
    ).

%! unaccent_atom(+Text, -Plain): Plain is Text with plain letters for the accented ones of Latin-1.
unaccent_atom(Text, Plain) :-
    string_codes(Text, Codes),
    maplist(unaccented, Codes, Parts),
    atomic_list_concat(Parts, Plain).

unaccented(Code, Part) :-
    (   Code >= 0xC0, accented(Low, High, Letters), between(Low, High, Code)
    ->  Part = Letters
    ;   Code >= 0xE0, Capital is Code - 32, accented(Low, High, Letters), between(Low, High, Capital)
    ->  downcase_atom(Letters, Part)
    ;   char_code(Part, Code)
    ).

accented(0xFF, 0xFF, y).
accented(0xC0, 0xC5, 'A').
accented(0xC6, 0xC6, 'AE').
accented(0xC7, 0xC7, 'C').
accented(0xC8, 0xCB, 'E').
accented(0xCC, 0xCF, 'I').
accented(0xD0, 0xD0, 'D').
accented(0xD1, 0xD1, 'N').
accented(0xD2, 0xD6, 'O').
accented(0xD9, 0xDC, 'U').
accented(0xDD, 0xDD, 'Y').
accented(0xDF, 0xDF, ss).

%! porter_stem(+Word, -Stem): Stem is Word in small letters, without accents and without its English endings.
porter_stem(Word, Stem) :-
    (   number(Word)
    ->  Stem = Word
    ;   unaccent_atom(Word, Plain),
        downcase_atom(Plain, Lower),
        (   atom_length(Lower, Length), Length =< 2
        ->  Stem = Lower
        ;   foldl(step, [plural, tense, y, derived, adjective, suffix, e, l], Lower, Stem)
        )
    ).

% Only the first ending that matches is tried, whether or not its condition holds.
step(Step, Word, Result) :-
    (   endings(Step, Endings),
        member(Ending-Replacement, Endings),
        atom_concat(Front, Ending, Word)
    ->  (   shape(Front, Shape, Measure),
            allows(Step, Ending, Front, Shape, Measure)
        ->  atom_concat(Front, Replacement, Replaced),
            ( Step-Replacement == tense-'' -> mended(Replaced, Result) ; Result = Replaced )
        ;   Result = Word
        )
    ;   Result = Word
    ).

endings(plural, [sses-ss, ies-i, ss-ss, s-'']).
endings(tense, [eed-ee, ed-'', ing-'']).
endings(y, [y-i]).
endings(derived, [ational-ate, tional-tion, enci-ence, anci-ance, izer-ize, bli-ble, alli-al, entli-ent, eli-e,
                  ousli-ous, ization-ize, ation-ate, ator-ate, alism-al, iveness-ive, fulness-ful, ousness-ous,
                  aliti-al, iviti-ive, biliti-ble, logi-log]).
endings(adjective, [icate-ic, ative-'', alize-al, iciti-ic, ical-ic, ful-'', ness-'']).
endings(suffix, [al-'', ance-'', ence-'', er-'', ic-'', able-'', ible-'', ant-'', ement-'', ment-'', ent-'', ion-'',
                 ou-'', ism-'', ate-'', iti-'', ous-'', ive-'', ize-'']).
endings(e, [e-'']).
endings(l, [l-'']).

allows(plural, _, _, _, _).
allows(tense, Ending, _, Shape, Measure) :- ( Ending == eed -> Measure > 0 ; memberchk(v, Shape) ).
allows(y, _, _, Shape, _) :- memberchk(v, Shape).
allows(derived, _, _, _, Measure) :- Measure > 0.
allows(adjective, _, _, _, Measure) :- Measure > 0.
allows(suffix, Ending, Front, _, Measure) :- Measure > 1, ( Ending == ion -> ends_in(Front, [s, t]) ; true ).
allows(e, _, Front, _, Measure) :- ( Measure > 1 -> true ; Measure =:= 1, \+ is_short(Front) ).
allows(l, _, Front, _, Measure) :- Measure > 1, ends_in(Front, [l]).

% What is left without -ed or -ing may need its e back, or have a consonant too many.
mended(Word, Result) :-
    (   ( ends_in(Word, [at, bl, iz]) ; is_short(Word) )
    ->  atom_concat(Word, e, Result)
    ;   sub_atom(Word, _, 1, 0, Last),
        sub_atom(Word, _, 1, 1, Last),
        \+ memberchk(Last, [l, s, z]),
        shape(Word, [c|_], _)
    ->  sub_atom(Word, 0, _, 1, Result)
    ;   Result = Word
    ).

ends_in(Word, Endings) :-
    once(( member(Ending, Endings), sub_atom(Word, _, _, 0, Ending) )).

is_short(Word) :-
    shape(Word, [c, v, c|_], 1),
    \+ ends_in(Word, [w, x, y]).

% Shape has v for each vowel and c for each consonant, last first. Measure counts the vowels before a consonant.
shape(Word, Shape, Measure) :-
    atom_chars(Word, Letters),
    foldl(letter_kind, Letters, [], Found),
    aggregate_all(count, nextto(c, v, Found), Count),
    Shape-Measure = Found-Count.

letter_kind(Letter, Before, [Kind|Before]) :-
    ( ( memberchk(Letter, [a, e, i, o, u]) ; Letter == y, Before = [c|_] ) -> Kind = v ; Kind = c ).
