:- module(lazy_lists,
          [ lazy_list/2, lazy_list/3, lazy_list_materialize/1, lazy_list_length/2, lazy_get_codes/4,
            lazy_read_lines/4, lazy_read_terms/4, lazy_engine_next/4, lazy_findall/3, lazy_findall/4
          ]).

% Lists whose tails are made when they are unified. Each chunk is made once, and kept for backtracking.

:- meta_predicate lazy_list(2, -), lazy_list(3, +, -), lazy_findall(?, 0, -), lazy_findall(+, ?, 0, -).

:- loops([forced_length(+,?,?)]).

%! lazy_list(:Next, -List): List grows as it is unified. call(Next, Chunk, Tail) gives more of it, and binds Tail to [] at the end.
lazy_list(Next, List) :-
    suspend(List, chunks(Next), none).

%! lazy_list(:Next, +State, -List): As lazy_list/2, with an element from each call(Next, State0, State, Element), until that fails.
lazy_list(Next, State, List) :-
    suspend(List, steps(Next), State).

suspend(List, Source, State) :-
    functor(Memo, memo, 2),
    put_attr(List, lazy_lists, lazy(Source, State, Memo)).

% Once it is made, a memo holds the chunk, and the memo of the next.
attr_unify_hook(lazy(Source, State0, Memo), Value) :-
    arg(1, Memo, Known),
    (   var(Known)
    ->  once(next_chunk(Source, State0, NewState, NewChunk, NewTail)),
        functor(Empty, memo, 2),
        '$nb_setarg'(2, Memo, Empty),
        '$nb_setarg'(1, Memo, NewChunk-NewTail-NewState)
    ;   true
    ),
    arg(1, Memo, Kept),
    arg(2, Memo, Later),
    copy_term(Kept, Chunk-Tail-State),
    ( var(Tail) -> put_attr(Tail, lazy_lists, lazy(Source, State, Later)) ; true ),
    Value = Chunk.

next_chunk(chunks(Next), State, State, Chunk, Tail) :-
    call(Next, Chunk, Tail).
next_chunk(steps(Next), State0, State, [Element|Tail], Tail) :-
    call(Next, State0, State, Element).
next_chunk(_, State, State, [], []).

%! lazy_list_materialize(?List): Makes all the rest of List.
lazy_list_materialize(List) :-
    lazy_list_length(List, _).

%! lazy_list_length(?List, -Length): List, once it is all made, has Length elements.
lazy_list_length(List, Length) :-
    forced_length(List, 0, Count),
    Length = Count.

forced_length(List, Before, Count) :-
    (   var(List),
        \+ get_attr(List, lazy_lists, _)
    ->  instantiation_error(List)
    ;   List = [_|Rest]
    ->  Next is Before + 1,
        forced_length(Rest, Next, Count)
    ;   List = []
    ->  Count = Before
    ;   type_error(list, List)
    ).

%! lazy_get_codes(+Stream, +Count, -Codes, -Tail): For lazy_list/2: the next Count codes of Stream.
lazy_get_codes(Stream, Count, Codes, Tail) :-
    chunk(Count, get_code(Stream), -1, Codes, Tail).

%! lazy_read_lines(+Stream, +Options, -Lines, -Tail): For lazy_list/2: the next chunk(Count) lines of Stream, as(string), as(atom), as(codes) or as(chars).
lazy_read_lines(Stream, Options, Lines, Tail) :-
    option(chunk(Count), Options, 10),
    option(as(Kind), Options, string),
    must_be(oneof([string, atom, codes, chars]), Kind),
    chunk(Count, read_line_to_string(Stream), end_of_file, Strings, Ending),
    lines_as(Strings, Kind, Lines, Tail),
    Ending = Tail.

lines_as(Strings, Kind, Lines, Tail) :-
    (   nonvar(Strings),
        Strings = [String|Others]
    ->  Sink =.. [Kind, Line],
        format(Sink, "~w", [String]),
        Lines = [Line|More],
        lines_as(Others, Kind, More, Tail)
    ;   Lines = Tail
    ).

%! lazy_read_terms(+Stream, +Options, -Terms, -Tail): For lazy_list/2: the next chunk(Count) terms of Stream, with the Options of read_term/3.
lazy_read_terms(Stream, Options, Terms, Tail) :-
    select_option(chunk(Count), Options, ForReading, 10),
    chunk(Count, next_term(Stream, ForReading), end_of_file, Terms, Tail).

next_term(Stream, Options, Term) :-
    read_term(Stream, Term, Options).

%! lazy_engine_next(+Engine, +Count, -Answers, -Tail): For lazy_list/2: the next Count answers of Engine, which is destroyed after its last.
lazy_engine_next(Engine, Count, Answers, Tail) :-
    must_be(positive_integer, Count),
    answers(Count, Engine, Answers, Tail).

answers(Count, Engine, Answers, Tail) :-
    (   Count =:= 0
    ->  Answers = Tail
    ;   engine_next(Engine, Answer)
    ->  Answers = [Answer|More],
        Left is Count - 1,
        answers(Left, Engine, More, Tail)
    ;   engine_destroy(Engine),
        Answers = [],
        Tail = []
    ).

%! lazy_findall(?Template, :Goal, -List): As findall/3, but Goal runs only as far as List is unified.
lazy_findall(Template, Goal, List) :-
    lazy_findall(1, Template, Goal, List).

%! lazy_findall(+Count, ?Template, :Goal, -List): As lazy_findall/3, with Count solutions at a time.
lazy_findall(Count, Template, Goal, List) :-
    must_be(positive_integer, Count),
    engine_create(Template, Goal, Engine),
    lazy_list(lazy_engine_next(Engine, Count), List).

:- meta_predicate chunk(+, 1, +, -, -), items(+, 1, +, -, -).

chunk(Count, Read, End, Items, Tail) :-
    must_be(positive_integer, Count),
    items(Count, Read, End, Items, Tail).

items(Count, Read, End, Items, Tail) :-
    (   Count =:= 0
    ->  Items = Tail
    ;   call(Read, Item),
        (   Item == End
        ->  Items = [],
            Tail = []
        ;   Items = [Item|More],
            Left is Count - 1,
            items(Left, Read, End, More, Tail)
        )
    ).
