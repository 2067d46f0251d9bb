:- module(yaml, [yaml_read/2, yaml_write/2, yaml_write/3]).

:- multifile tagged/3.
:- dynamic tagged/3.

%! yaml_read(+Source, -Value): Value is the one YAML document of a stream or file, with mappings as dicts and texts as strings.
yaml_read(Source, Value) :-
    (   is_stream(Source)
    ->  read_string(Source, _, Text)
    ;   read_file_to_string(Source, Text, [encoding(utf8)])
    ),
    '$yaml_documents'(Text, Documents),
    (   Documents == []
    ->  true
    ;   Documents = [Document]
    ->  value(Document, Value)
    ;   throw(error(yaml_error(4, "more than one document"), _))
    ).

% A node keeps its value, so that an alias costs nothing.
value(node(Kind, Tag, Contents, Known), Value) :-
    (   nonvar(Known)
    ->  true
    ;   Kind == scalar
    ->  tagged_scalar(Tag, Contents, Known)
    ;   collection(Kind, Contents, Plain),
        (   memberchk(Tag, ['', 'tag:yaml.org,2002:seq', 'tag:yaml.org,2002:map'])
        ->  Known = Plain
        ;   Known = tag(Tag, Plain)
        )
    ),
    Value = Known.

collection(sequence, Nodes, List) :-
    maplist(value, Nodes, List).
collection(mapping, Nodes, Dict) :-
    pairs(Nodes, Pairs),
    dict_pairs(Dict, yaml, Pairs).

pairs([], []).
pairs([KeyNode, Node|Nodes], [Key-Value|Pairs]) :-
    value(KeyNode, Name),
    ( string(Name) -> atom_string(Key, Name) ; Key = Name ),
    value(Node, Value),
    pairs(Nodes, Pairs).

tagged_scalar(Tag, Text, Value) :-
    (   Tag == ''
    ->  ( constant(Text, Constant) -> Value = Constant ; Value = Text )
    ;   atom_concat('tag:yaml.org,2002:', Type, Tag),
        typed(Type, Text, Typed)
    ->  Value = Typed
    ;   tagged(Tag, Text, Own)
    ->  Value = Own
    ;   Value = tag(Tag, Text)
    ).

typed(str, Text, Text).
typed(null, Text, null) :- constant(Text, null).
typed(bool, Text, Value) :- constant(Text, Value), memberchk(Value, [true, false]).
typed(int, Text, Value) :- constant(Text, Value), integer(Value).
typed(float, Text, Value) :- constant(Text, Number), number(Number), Value is float(Number).
typed(binary, Text, Value) :-
    split_string(Text, " \n", "", Lines),
    atomics_to_string(Lines, Encoded),
    base64(Bytes, Encoded),
    atom_string(Bytes, Value).

constant(Text, Value) :-
    string_length(Text, Length),
    (   Length =< 5,
        atom_string(Word, Text),
        word(Word, Meaning)
    ->  ( Meaning = float(Expression) -> Value is Expression ; Value = Meaning )
    ;   string_code(1, Text, First),
        ( First == 0'- ; First == 0'. ; between(0'0, 0'9, First) ),
        string_codes(Text, Codes),
        phrase(numeral(Number), Codes)
    ->  Value = Number
    ).

word(~, null).  word(null, null).  word('Null', null).  word('NULL', null).
word(true, true).  word('True', true).  word('TRUE', true).
word(false, false).  word('False', false).  word('FALSE', false).
word('.nan', float(nan)).  word('.NaN', float(nan)).  word('.NAN', float(nan)).
word(Word, float(Infinity)) :-
    member(Prefix-Infinity, [''-inf, (+)-inf, (-)-(-inf)]),
    atom_concat(Prefix, Rest, Word),
    memberchk(Rest, ['.inf', '.Inf', '.INF']).

numeral(Number) --> "0x", xinteger(Number).
numeral(Number) --> "-0x", xinteger(Size), { Number is -Size }.
numeral(Number) --> "0o", digits([First|Rest]), { atom_codes(Text, [0'0, 0'o, First|Rest]), atom_number(Text, Number) }.
numeral(Number) -->
    ( "-" -> { Sign = `-` } ; { Sign = [] } ),
    digits(Whole),
    ( "." -> digits(Fraction) ; { Fraction = [] } ),
    exponent(Exponent),
    { Whole \= [0'0, _|_],
      Whole-Fraction \== []-[],
      (   Fraction-Exponent == []-[]
      ->  append(Sign, Whole, Codes)
      ;   append([Sign, `0`, Whole, `.`, Fraction, `0`, Exponent], Codes)
      ),
      atom_codes(Text, Codes),
      atom_number(Text, Number)
    }.

exponent([0'e|Codes]) -->
    ( "e" ; "E" ),
    !,
    ( "-" -> { Codes = [0'-, First|Rest] } ; ( "+" -> [] ; [] ), { Codes = [First|Rest] } ),
    digits([First|Rest]).
exponent([]) --> [].

%! yaml_write(+Stream, +Value): Writes Value as a YAML document.
yaml_write(Stream, Value) :-
    must_be(acyclic, Value),
    phrase(( block(Value, 0), ["\n"] ), Parts),
    atomics_to_string(Parts, Text),
    write(Stream, Text).

%! yaml_write(+Stream, +Value, +Options): The same. Options of layout are refused, save at their defaults.
yaml_write(Stream, Value, Options) :-
    forall(( member(Option, Options), \+ memberchk(Option, [canonical(false), unicode(true), implicit(true), factorize(false)]) ),
           domain_error(supported_yaml_option, Option)),
    yaml_write(Stream, Value).

block(Value, Indent) -->
    { must_be(nonvar, Value) },
    (   { Value = [First|Rest] }
    ->  { must_be(list, Rest) },
        item(Indent, First),
        foldl(next(item, Indent), Rest)
    ;   { is_dict(Value), dict_pairs(Value, _, [First|Rest]) }
    ->  entry(Indent, First),
        foldl(next(entry, Indent), Rest)
    ;   scalar(Value)
    ).

next(item, Indent, Value) --> new_line(Indent), item(Indent, Value).
next(entry, Indent, Pair) --> new_line(Indent), entry(Indent, Pair).

new_line(Indent) --> { format(string(Text), "~n~*c", [Indent, 0' ]) }, [Text].

item(Indent, Value) --> ["- "], { Inner is Indent + 2 }, block(Value, Inner).

entry(Indent, Key-Value) -->
    scalar(Key),
    [":"],
    (   { nonvar(Value), Value = [_|_] }
    ->  new_line(Indent), block(Value, Indent)
    ;   { is_dict(Value), get_dict(_, Value, _) }
    ->  { Inner is Indent + 2 }, new_line(Inner), block(Value, Inner)
    ;   { Value == "" ; Value == '' }
    ->  []
    ;   [" "], block(Value, Indent)
    ).

scalar(Value) -->
    (   { Value == [] }
    ->  ["[]"]
    ;   { is_dict(Value) }
    ->  ["{}"]
    ;   { float(Value), float_class(Value, Class), memberchk(Class, [nan, infinite]) }
    ->  ( { Class == nan } -> [".nan"] ; { Value > 0 } -> [".inf"] ; ["-.inf"] )
    ;   { integer(Value) ; float(Value) ; memberchk(Value, [true, false, null]) }
    ->  [Value]
    ;   { atom(Value) ; string(Value) }
    ->  { atom_string(Value, Text) },
        ( { constant(Text, _) } -> ["!!str "] ; [] ),
        text(Text)
    ;   { type_error(yaml_scalar, Value) }
    ).

text(Text) -->
    { string_codes(Text, Codes) },
    (   { member(Code, Codes), is_unprintable(Code) }
    ->  ["\""], foldl(escaped, Codes), ["\""]
    ;   { needs_quotes(Text) }
    ->  { atomic_list_concat(Parts, '\'', Text), atomic_list_concat(Parts, '\'\'', Doubled) },
        ["'", Doubled, "'"]
    ;   [Text]
    ).

is_unprintable(Code) :-
    ( Code < 32 ; between(0x7f, 0x9f, Code) ; memberchk(Code, [0x2028, 0x2029, 0xfeff, 0xfffe, 0xffff]) ),
    !.

escaped(Code) -->
    (   { memberchk(Code-Escape, [0'\n-"\\n", 0'\t-"\\t", 0'"-"\\\"", 0'\\-"\\\\"]) }
    ->  [Escape]
    ;   { is_unprintable(Code) }
    ->  { format(string(Escape), "\\u~|~`0t~16R~4+", [Code]) }, [Escape]
    ;   { char_code(Char, Code) }, [Char]
    ).

needs_quotes(Text) :-
    atomics_to_string([" ", Text, " "], Framed),
    (   member(Part, [": ", " #"]), sub_string(Framed, _, _, _, Part)
    ;   member(Start, ["  ", " - ", " ? ", " ---", " ..."]), string_concat(Start, _, Framed)
    ;   string_concat(_, "  ", Framed)
    ;   sub_string(Text, 0, 1, _, First), sub_string(",[]{}&*!|>'\"%@`", _, _, _, First)
    ),
    !.
