:- module(forth_effects, []).

% The compiler's check of the Forth in a program. Real Forth has no types, so all that is known of
% a cell is whether it is zero: b(false), b(true), or a variable. Whatever has a word that is not
% known here, or a loop that changes the depth of the stack, is not judged.

% misfits(+Items, -Misfits): an item is source(Id, Text) or use(Id, Text, Inputs, Outputs), and a
% misfit is Id-Message.
misfits(Items, Misfits) :-
    empty_assoc(Known0),
    foldl(learn, Items, Known0, Known),
    convlist(misfit(Known), Items, Misfits).

misfit(Known, use(Id, Text, Inputs, Outputs), Id-Message) :-
    words(Text, Words),
    phrase(code(Known, Code), Words),
    effects(Code, Effects),
    maplist(counts, Effects, Counts),
    member(Takes-Leaves, Counts),
    \+ ( Takes =< Inputs, Leaves - Takes =:= Outputs - Inputs ),
    !,
    ( sort(Counts, [_]) -> Verb = has ; Verb = 'can have' ),
    maplist(cells, [Takes, Leaves, Inputs, Outputs], Shown),
    format(atom(Message), "this Forth ~w the stack effect ( ~w-- ~w), where ( ~w-- ~w) is needed", [Verb|Shown]).

cells(Count, Text) :- length(Cells, Count), maplist(=('x '), Cells), atomic_list_concat(Cells, Text).

counts(Before-After, Takes-Leaves) :- depth(Before, Takes), depth(After, Leaves).

depth(Stack, Depth) :- ( var(Stack) -> Depth = 0 ; Stack = [_|Rest], depth(Rest, Below), Depth is Below + 1 ).

effects(Code, Effects) :-
    empty_assoc(Words),
    forth_inference:paths(Code, _, Words, Paths),
    exclude(is_stuck, Paths, Effects).

is_stuck(stuck(_, _)).

% Words, in lower case, without comments and the text of strings.

words(Text, Words) :-
    downcase_atom(Text, Lower),
    atom_codes(Lower, Codes),
    phrase(words(Words), Codes).

words(Words) --> [Code], { Code =< 32 }, !, words(Words).
words(Words) -->
    [First], !, visible(Codes),
    { atom_codes(Word, [First|Codes]) },
    (   { delimited(Word, End, Words, Rest) } -> past(End) ; { Words = [Word|Rest] } ),
    words(Rest).
words([]) --> [].

visible([Code|Codes]) --> [Code], { Code > 32 }, !, visible(Codes).
visible([]) --> [].

past(End) --> ( [Code] -> ( { Code == End } -> [] ; past(End) ) ; [] ).

delimited('(', 0'), Words, Words).
delimited('.(', 0'), Words, Words).
delimited(\, 0'\n, Words, Words).
delimited(Word, 0'", [Word|Words], Words) :- memberchk(Word, ['."', 's"', 'c"', 'abort"']).

% Definitions. Known maps a word to its effects, or to unknown.

learn(use(_, _, _, _), Known, Known).
learn(source(_, Text), Known0, Known) :- words(Text, Words), definitions(Words, Known0, Known).

definitions([], Known, Known).
definitions([Word|Words], Known0, Known) :-
    (   definition([Word|Words], Known0, Name, Effects, Rest)
    ->  put_assoc(Name, Known0, Effects, Known1)
    ;   Known1 = Known0,
        Rest = Words
    ),
    definitions(Rest, Known1, Known).

definition([:, Name|Words], Known, Name, Effects, Rest) :-
    once(append(Body, [;|Rest], Words)),
    (   Rest \= [immediate|_], phrase(code(Known, Code), Body)
    ->  effects(Code, Effects)
    ;   Effects = unknown
    ).
definition([Definer, Name|Rest], _, Name, Effects, Rest) :-
    (   memberchk(Definer, [variable, '2variable', constant, value, create]) -> counted(0, 1, Effects)
    ;   Definer == '2constant' -> counted(0, 2, Effects)
    ;   Definer == defer -> Effects = unknown
    ).

% Code for forth_inference, in which every word has been replaced by its effects.

code(Known, Code) --> item(Known, Code, Rest), !, code(Known, Rest).
code(_, []) --> [].

item(Known, [if_r, Then, Else|Code], Code) -->
    [if], !, part(Known, Then),
    ( [else] -> part(Known, Else) ; { Else = ';S' } ),
    [then].
item(Known, Code, Rest) -->
    [begin], !, part(Known, First),
    (   [until]
    ->  { loop([First, effects([[_|S]-S])], Loop), Code = [Loop|Rest] }
    ;   [while], part(Known, Second), [repeat],
        { loop([First, effects([[_|S]-S]), Second], Loop), Code = [Loop, First, effects([[_|T]-T])|Rest] }
    ).
item(Known, [effects([[_, _|S]-S]), Loop|Code], Code) -->
    ( [do] ; ['?do'] ), !, part(Known, Body),
    ( [loop] -> { loop([Body], Loop) } ; ['+loop'], { loop([Body, effects([[_|T]-T])], Loop) } ).
item(_, [effects(Effects)|Code], Code) -->
    [Word, _],
    { memberchk(Word-Takes-Leaves, ['[char]'-0-1, '[\']'-0-1, to-1-0, is-1-0]), counted(Takes, Leaves, Effects) },
    !.
item(Known, [effects(Effects)|Code], Code) -->
    [Word],
    { ( get_assoc(Word, Known, Effects) -> Effects \== unknown ; standard(Word, Effects) ) }.

part(Known, effects(Effects)) --> code(Known, Code), { effects(Code, Effects) }.

% Any number of rounds of a body that keeps the depth: it changes the cells that one round reaches.
loop(Body, effects(Effects)) :-
    effects(Body, Rounds),
    maplist(counts, Rounds, Counts),
    forall(member(Takes-Leaves, Counts), Takes =:= Leaves),
    max_member(Reach-_, Counts),
    counted(Reach, Reach, Effects).

counted(Takes, Leaves, [Before-After]) :-
    length(Taken, Takes), append(Taken, Stack, Before),
    length(Left, Leaves), append(Left, Stack, After).

standard(Word, [Before-After]) :-
    memberchk(Word, [drop, dup, swap, over, rot]),
    !,
    forth_inference:pure(Word, Before, After).
standard('?dup', [[b(false)|S]-[b(false)|S], [b(true)|T]-[b(true), b(true)|T]]) :- !.
standard('0=', [[b(false)|S]-[b(true)|S], [b(true)|T]-[b(false)|T]]) :- !.
standard(Word, [S-[b(Word)|S]]) :- memberchk(Word, [true, false]), !.
standard(Word, [S-[b(Flag)|S]]) :-
    atom_codes(Word, Codes),
    forth:integer_codes(Codes),
    !,
    ( number_codes(0, Codes) -> Flag = false ; Flag = true ).
standard(Word, Effects) :-
    standard_words(Takes, Leaves, Names),
    memberchk(Word, Names),
    !,
    counted(Takes, Leaves, Effects).

standard_words(0, 0, [cr, space, decimal, hex, align, '."', '<#', '.s', '$true', '$false', 'pl-open', 'pl-close']).
standard_words(0, 1, [i, j, bl, base, here, pad, depth, key, 'key?', 'r>', 'r@', 'c"', 'pl-variable', 'pl-next', nil]).
standard_words(0, 2, ['s"', '2r>', '2r@']).
standard_words(1, 0, ['.', 'u.', emit, spaces, allot, ',', 'c,', '>r', ms, ?, hold, sign, throw, 'abort"', 'pl-write']).
standard_words(1, 1, [@, 'c@', '1+', '1-', '2*', '2/', abs, negate, invert, '0<', '0>', '0<>', cells, 'cell+', chars,
                      'char+', aligned, 'pl-integer', 'pl>integer', 'pl-parameter', 'pl-query', 'pl-variable?',
                      'pl-integer?']).
standard_words(1, 2, ['2@', count, 's>d', 'pl>text', 'pl-functor']).
standard_words(2, 0, [!, 'c!', '+!', '2drop', type, '.r', 'u.r', 'd.', '2>r', erase]).
standard_words(2, 1, [+, -, *, /, mod, and, or, xor, lshift, rshift, min, max, =, <>, <, >, 'u<', 'u>', nip, 'd>s',
                      'pl-atom', 'pl-arg', 'pl-unify']).
standard_words(2, 2, ['/mod', 'm*', 'um*', #, '#s', '#>', '-trailing']).
standard_words(2, 3, [tuck]).
standard_words(2, 4, ['2dup']).
standard_words(3, 0, ['2!', move, cmove, fill]).
standard_words(3, 1, ['*/', within]).
standard_words(3, 2, ['*/mod', 'um/mod', 'fm/mod', 'sm/rem', '/string']).
standard_words(4, 1, [compare]).
standard_words(4, 2, ['d+', 'd-']).
standard_words(4, 4, ['2swap']).
standard_words(4, 6, ['2over']).
