% Grammars: print a nested document as JSON text, then tokenise and parse it back.

main :-
    document(7, Document),
    phrase(json(Document), Codes),
    length(Codes, Length),
    forall(between(1, 12, _), reads_back(Codes, Document)),
    format("read ~d characters back~n", [Length]).

reads_back(Codes, Document) :-
    phrase(tokens(Tokens), Codes),
    phrase(value(Parsed), Tokens),
    Parsed == Document.

document(0, [true, null, -17, text(leaf)]) :- !.
document(Depth, object([identifier-Id, title-text('a node of the tree'), children-[A, A, A]])) :-
    Id is Depth * 104729,
    Below is Depth - 1,
    document(Below, A).

json(N) --> { integer(N), !, number_codes(N, Codes) }, codes(Codes).
json(text(Atom)) --> !, "\"", atom(Atom), "\"".
json(object(Pairs)) --> !, "{\n", separated(Pairs), "\n}".
json(Key-Value) --> !, json(text(Key)), ": ", json(Value).
json(List) --> { is_list(List) }, !, "[", separated(List), "]".
json(Atom) --> atom(Atom).

separated([Last]) --> !, json(Last).
separated([Item|Items]) --> json(Item), ", ", separated(Items).

atom(Atom) --> { atom_codes(Atom, Codes) }, codes(Codes).

codes([]) --> [].
codes([Code|Codes]) --> [Code], codes(Codes).

tokens(Tokens) --> [C], { code_type(C, space) }, !, tokens(Tokens).
tokens([Token|Tokens]) --> token(Token), !, tokens(Tokens).
tokens([]) --> [].

token(text(Atom)) --> "\"", quoted(Codes), { atom_codes(Atom, Codes) }.
token(number(N)) --> "-", natural(M), { N is -M }.
token(number(N)) --> natural(N).
token(word(Word)) --> letter(L), letters(Ls), { atom_codes(Word, [L|Ls]) }.
token(Mark) --> [C], { memberchk(C, `{}[]:,`), char_code(Mark, C) }.

quoted([]) --> "\"", !.
quoted([C|Cs]) --> [C], quoted(Cs).

natural(N) --> digit(D), more_digits(D, N).

more_digits(N0, N) --> digit(D), !, { N1 is N0 * 10 + D }, more_digits(N1, N).
more_digits(N, N) --> [].

digit(D) --> [C], { between(0'0, 0'9, C), D is C - 0'0 }.

letters([L|Ls]) --> letter(L), !, letters(Ls).
letters([]) --> [].

letter(C) --> [C], { C >= 0'a, C =< 0'z }.

value(N) --> [number(N)].
value(text(Atom)) --> [text(Atom)].
value(Word) --> [word(Word)].
value(Values) --> ['['], sequence_of(value, Values), [']'].
value(object(Pairs)) --> ['{'], sequence_of(pair, Pairs), ['}'].

pair(Key-Value) --> [text(Key), :], value(Value).

sequence_of(Item, [X|Xs]) -->
    call(Item, X),
    (   [',']
    ->  sequence_of(Item, Xs)
    ;   { Xs = [] }
    ).
