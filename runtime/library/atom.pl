:- module(atom, [identifier_parts/2, join_identifier_parts/3, restyle_identifier/3]).

% The words of names such as oneTwo and one_two.

%! identifier_parts(+Identifier, -Parts): Parts are the words of Identifier, in small letters.
identifier_parts(Identifier, Parts) :-
    atom_codes(Identifier, [First|Codes]),
    foldl(marked, Codes, Pieces, First, _),
    append([[First]|Pieces], Marked),
    atom_codes(Text, Marked),
    downcase_atom(Text, Lower),
    atomic_list_concat(Words, '_', Lower),
    \+ memberchk('', Words),
    Parts = Words.

% A capital starts a word, unless it follows another.
marked(Code, Piece, Previous, Code) :-
    (   code_type(Code, upper),
        \+ code_type(Previous, upper),
        Previous =\= 0'_
    ->  Piece = [0'_, Code]
    ;   Piece = [Code]
    ).

%! join_identifier_parts(+Style, +Parts, -Identifier): Style is one_two, oneTwo, 'OneTwo', 'One_Two' or style(CapitalFirst, CapitalRest, Separator).
join_identifier_parts(Style, [First|Rest], Identifier) :-
    must_be(nonvar, Style),
    once(style(Style, CapitalFirst, CapitalRest, Separator)),
    cased(CapitalFirst, First, Head),
    maplist(cased(CapitalRest), Rest, Tail),
    atomic_list_concat([Head|Tail], Separator, Identifier).

style(one_two, false, false, '_').
style(oneTwo, false, true, '').
style('OneTwo', true, true, '').
style('One_Two', true, true, '_').
style(style(First, Rest, Separator), First, Rest, Separator).

cased(IsCapital, Word, Cased) :-
    (   IsCapital == true,
        sub_atom(Word, 0, 1, _, Initial)
    ->  sub_atom(Word, 1, _, 0, Rest),
        upcase_atom(Initial, Capital),
        atom_concat(Capital, Rest, Cased)
    ;   Cased = Word
    ).

%! restyle_identifier(+Style, +Identifier, -Restyled): Restyled has the words of Identifier, joined in Style.
restyle_identifier(Style, Identifier, Restyled) :-
    identifier_parts(Identifier, Parts),
    join_identifier_parts(Style, Parts, Restyled).
