:- module(pcre,
          [ re_match/2, re_match/3, re_matchsub/3, re_matchsub/4, re_foldl/6, re_split/3, re_split/4,
            re_replace/4, re_replace/5, re_compile/3
          ]).

:- meta_predicate re_foldl(3, +, +, ?, ?, +).

%! re_compile(+Pattern, -Regex, +Options): Regex stands for Pattern with Options. A pattern is text, or Text/Flags with the letters i, m, s, x, a, r and t.
re_compile(Pattern, '$regex'(Text, Flags, Anchored, Type, Keys), Options0) :-
    (   nonvar(Pattern), Pattern = Source/Letters
    ->  atom_chars(Letters, Chars),
        maplist(letter_option, Chars, Given),
        append(Given, Options0, Options)
    ;   Source = Pattern,
        Options = Options0
    ),
    text(Source, Text),
    must_be(list, Options),
    convlist(flag, Options, FlagChars),
    atom_chars(Flags, FlagChars),
    option(anchored(Anchored), Options, false),
    option(capture_type(Type), Options, string),
    must_be(oneof([string, atom, range, term]), Type),
    '$regex_groups'(Text, Flags, Names),
    maplist(key, [0|Names], Keys).

text(Source, Text) :-
    (   string(Source)
    ->  Text = Source
    ;   must_be(text, Source),
        text_to_string(Source, Text)
    ).

letter_option(Letter, Option) :-
    (   memberchk(Letter-Known,
                  [ i-caseless(true), m-multiline(true), s-dotall(true), x-extended(true),
                    a-capture_type(atom), r-capture_type(range), t-capture_type(term) ])
    ->  Option = Known
    ;   existence_error(re_flag, Letter)
    ).

flag(Given, Flag) :-
    must_be(nonvar, Given),
    (   Given = (Name=Value)
    ->  Option =.. [Name, Value]
    ;   atom(Given)
    ->  Option =.. [Given, true]
    ;   Option = Given
    ),
    (   is_unsupported(Option)
    ->  domain_error(supported_regex_option, Option)
    ;   memberchk(Option-Flag,
                  [ caseless(true)-i, case(false)-i, multiline(true)-m, dotall(true)-s, extended(true)-x, ucp(true)-u,
                    greedy(false)-'U', ungreedy(true)-'U', dollar_endonly(true)-'D' ])
    ).

is_unsupported(Option) :-
    compound(Option),
    compound_name_arguments(Option, Name, [Value]),
    memberchk(Name-Usual,
              [ bol-true, eol-true, empty-true, empty_atstart-true, notbol-false, noteol-false, notempty-false,
                notempty_atstart-false, auto_capture-true, capture-true, no_auto_capture-false, dupnames-false,
                firstline-false, endanchored-false, extended_more-false, literal-false, partial_soft-false,
                partial_hard-false, match_unset_backref-false, allow_empty_class-false, alt_bsux-false,
                alt_circumflex-false, utf-true, newline-lf, newline2-lf, bsr-unicode, bsr2-unicode, compat-pcre,
                never_utf-false, never_ucp-false, auto_callout-false, use_offset_limit-false, dfa_shortest-false ]),
    Value \== Usual.

% The name of a group may end in a letter that gives the type of what it captures.
key(Name, Key-Type) :-
    (   atom(Name),
        sub_atom(Name, Before, 2, 0, Suffix),
        atom_chars(Suffix, ['_', Letter]),
        char_type(Letter, upper)
    ->  sub_atom(Name, 0, Before, _, Key),
        (   memberchk(Letter-Type, ['S'-string, 'A'-atom, 'I'-term, 'F'-term, 'N'-term, 'T'-term, 'R'-range])
        ->  true
        ;   existence_error(re_type_flag, Letter)
        )
    ;   Key = Name,
        Type = default
    ).

regex(Pattern, Options, Regex) :-
    (   nonvar(Pattern), Pattern = '$regex'(_, _, _, _, _)
    ->  Regex = Pattern
    ;   re_compile(Pattern, Regex, Options)
    ).

matches('$regex'(Pattern, Flags, Always, _, _), Text, All, Options, Matches) :-
    forall(member(Option, Options), ignore(flag(Option, _))),
    option(start(Start), Options, 0),
    '$regex_matches'(Pattern, Flags, Text, Start, All, Found),
    (   ( Always == true ; option(anchored(true), Options) )
    ->  adjacent(Found, Start, Matches)
    ;   Matches = Found
    ).

adjacent(Found, Start, Matches) :-
    (   Found = [Match|Later], Match = [Start-Length|_]
    ->  Matches = [Match|Rest],
        End is Start + Length,
        adjacent(Later, End, Rest)
    ;   Matches = []
    ).

captures('$regex'(_, _, _, Default, Keys), Text, Ranges, Dict) :-
    captured_pairs(Ranges, Keys, Default, Text, Pairs),
    dict_pairs(Dict, re_match, Pairs).

captured_pairs([], _, _, _, []).
captured_pairs([Range|Ranges], [Key-Own|Keys], Default, Text, [Key-Value|Pairs]) :-
    ( Own == default -> Type = Default ; Type = Own ),
    captured(Type, Text, Range, Value),
    captured_pairs(Ranges, Keys, Default, Text, Pairs).

captured(range, _, Range, Range).
captured(string, Text, Start-Length, String) :- sub_string(Text, Start, Length, _, String).
captured(atom, Text, Start-Length, Atom) :- sub_atom(Text, Start, Length, _, Atom).
captured(term, Text, Range, Term) :- captured(string, Text, Range, String), term_string(Term, String).
captured(name, Text, Range, Name) :- captured(string, Text, Range, String), string_codes(String, Codes), name(Name, Codes).

%! re_match(+Pattern, +Text): Pattern matches somewhere in Text.
re_match(Pattern, Text) :-
    re_match(Pattern, Text, []).

%! re_match(+Pattern, +Text, +Options): The same, with start/1, anchored/1, caseless/1, multiline/1, dotall/1, extended/1, ucp/1, greedy/1 and dollar_endonly/1.
re_match(Pattern, Source, Options) :-
    regex(Pattern, Options, Regex),
    text(Source, Text),
    matches(Regex, Text, false, Options, [_]).

%! re_matchsub(+Pattern, +Text, -Groups): The dict Groups has the first match at 0, and each group at its name or number.
re_matchsub(Pattern, Text, Groups) :-
    re_matchsub(Pattern, Text, Groups, []).

%! re_matchsub(+Pattern, +Text, -Groups, +Options): The same, with the options of re_match/3 and capture_type/1: string, atom or range.
re_matchsub(Pattern, Source, Groups, Options) :-
    regex(Pattern, Options, Regex),
    text(Source, Text),
    matches(Regex, Text, false, Options, [Ranges]),
    captures(Regex, Text, Ranges, Groups).

%! re_foldl(:Goal, +Pattern, +Text, ?State0, ?State, +Options): Folds Goal over the groups of each match.
re_foldl(Goal, Pattern, Source, State0, State, Options) :-
    regex(Pattern, Options, Regex),
    text(Source, Text),
    matches(Regex, Text, true, Options, Matches),
    foldl(fold_match(Goal, Regex, Text), Matches, State0, State).

fold_match(Goal, Regex, Text, Ranges, State0, State) :-
    captures(Regex, Text, Ranges, Groups),
    call(Goal, Groups, State0, State).

%! re_split(+Pattern, +Text, -Parts): Parts alternate between what is skipped and what matches. The flag a gives atoms, and n numbers where it can.
re_split(Pattern, Text, Parts) :-
    re_split(Pattern, Text, Parts, []).

%! re_split(+Pattern, +Text, -Parts, +Options): The same, with the options of re_match/3.
re_split(Given, Source, Parts, Options) :-
    take_flag(n, Given, Pattern, Names),
    regex(Pattern, Options, Regex),
    ( Names == true -> Type = name ; arg(4, Regex, atom) -> Type = atom ; Type = string ),
    text(Source, Text),
    matches(Regex, Text, true, Options, Matches),
    string_length(Text, End),
    split_ranges(Matches, 0, End, Ranges),
    maplist(captured(Type, Text), Ranges, Parts).

take_flag(Letter, Given, Pattern, IsThere) :-
    (   nonvar(Given), Given = Source/Letters,
        atom_chars(Letters, Chars),
        selectchk(Letter, Chars, Others)
    ->  IsThere = true,
        atom_chars(Rest, Others),
        ( Rest == '' -> Pattern = Source ; Pattern = Source/Rest )
    ;   IsThere = false,
        Pattern = Given
    ).

split_ranges([], From, End, [From-Length]) :-
    Length is End - From.
split_ranges([[Start-Length|_]|Matches], From, End, [From-Skipped, Start-Length|Ranges]) :-
    Skipped is Start - From,
    Next is Start + Length,
    split_ranges(Matches, Next, End, Ranges).

%! re_replace(+Pattern, +With, +Text, -Result): Replaces the first match, or with the flag g each, by With, in which $1, \1 and ${name} stand for groups.
re_replace(Pattern, With, Text, Result) :-
    re_replace(Pattern, With, Text, Result, []).

%! re_replace(+Pattern, +With, +Text, -Result, +Options): The same, with the options of re_match/3.
re_replace(Given, With, Source, Result, Options) :-
    take_flag(g, Given, Pattern, All),
    regex(Pattern, Options, Regex),
    Regex = '$regex'(_, _, _, Type, Keys),
    text(With, WithText),
    string_chars(WithText, Chars),
    once(phrase(template(Keys, Template), Chars)),
    text(Source, Text),
    matches(Regex, Text, All, Options, Matches),
    phrase(replaced(Matches, Template, Text, 0), Parts),
    (   Type == atom
    ->  atomic_list_concat(Parts, Whole)
    ;   atomics_to_string(Parts, Whole)
    ),
    Result = Whole.

template(Keys, [Part|Parts]) --> template_part(Keys, Part), !, template(Keys, Parts).
template(_, []) --> [].

template_part(Keys, Part) -->
    [Char],
    (   { Char \== ($), Char \== (\) }
    ->  { Part = Char }
    ;   [Char]
    ->  { Part = Char }
    ;   ( ['{'], group_key(Key), ['}'] ; group_key(Key) )
    ->  { nth0(Number, Keys, Key-Type) -> Part = group(Number, Type) ; existence_error(re_group, Key) }
    ;   { Part = Char }
    ).

group_key(Key) -->
    (   run(digit, [First|Rest])
    ->  { number_chars(Key, [First|Rest]) }
    ;   run(csym, [First|Rest]),
        { atom_chars(Key, [First|Rest]) }
    ).

run(Type, Chars) -->
    (   [Char], { char_type(Char, Type) }
    ->  { Chars = [Char|Rest] },
        run(Type, Rest)
    ;   { Chars = [] }
    ).

replaced([], _, Text, From) -->
    { sub_string(Text, From, _, 0, Rest) },
    [Rest].
replaced([Ranges|Matches], Template, Text, From) -->
    { Ranges = [Start-Length|_],
      Skipped is Start - From,
      sub_string(Text, From, Skipped, _, Kept),
      Next is Start + Length
    },
    [Kept],
    foldl(filled(Text, Ranges), Template),
    replaced(Matches, Template, Text, Next).

filled(Text, Ranges, Part) -->
    (   { Part = group(Number, Type) }
    ->  (   { nth0(Number, Ranges, Range) }
        ->  (   { Type == term }
            ->  { captured(term, Text, Range, Term), format(string(String), "~w", [Term]) }
            ;   { captured(string, Text, Range, String) }
            ),
            [String]
        ;   []
        )
    ;   [Part]
    ).
