% format/2 and output to text.

with_output_to(Sink, Goal) :-
    '$want_sink'(Sink),
    '$capture'(Mark),
    (   catch(Goal, Ball, ( '$captured'(Mark, atom, _), throw(Ball) ))
    ->  '$fill_sink'(Sink, Mark)
    ;   '$captured'(Mark, atom, _),
        fail
    ).

'$want_sink'(Sink) :-
    '$want_bound'(Sink),
    (   memberchk(Sink, [atom(_), string(_), codes(_), chars(_)])
    ->  true
    ;   '$raise'(domain_error(output_sink, Sink))
    ).

'$fill_sink'(atom(Atom), Mark) :- '$captured'(Mark, atom, Atom).
'$fill_sink'(string(String), Mark) :- '$captured'(Mark, string, String).
'$fill_sink'(codes(Codes), Mark) :- '$captured'(Mark, atom, Atom), atom_codes(Atom, Codes).
'$fill_sink'(chars(Chars), Mark) :- '$captured'(Mark, atom, Atom), atom_chars(Atom, Chars).

format(Format) :- format(Format, []).

format(Format, Qualified) :-
    nonvar(Qualified), Qualified = Module:Arguments, atom(Module),
    !,
    format(Format, Arguments).
format(Format, Arguments) :-
    ( Format == [] -> Codes = [] ; '$text_codes'(Format, Codes) ),
    ( is_list(Arguments) -> List = Arguments ; List = [Arguments] ),
    '$directives'(Codes, List, Directives),
    '$column'(Column),
    '$format'(Directives, Column).

format(Sink, Format, Arguments) :-
    (   ( Sink == user_output ; Sink == current_output )
    ->  format(Format, Arguments)
    ;   Sink == user_error
    ->  with_output_to(atom(Text), format(Format, Arguments)),
        '$put_error'(Text)
    ;   with_output_to(Sink, format(Format, Arguments))
    ).

'$format_error'(Message) :- '$raise'(format(Message)).

% A directive is a code, or do(Letter, Count, Argument), where Count may be none.
'$directives'([], Arguments, []) :- ( Arguments == [] -> true ; '$format_error'('too many arguments') ).
'$directives'([Code|Codes], Arguments, [Directive|Directives]) :-
    (   Code =\= 0'~
    ->  Directive = Code,
        '$directives'(Codes, Arguments, Directives)
    ;   '$format_count'(Codes, [Next|Rest], Count, Arguments, Left)
    ->  char_code(Letter, Next),
        Directive = do(Letter, Count, Argument),
        ( memberchk(Letter, [~, n, 'N', t, '|', +]) -> Later = Left ; '$format_argument'(Left, Argument, Later) ),
        '$directives'(Rest, Later, Directives)
    ;   '$format_error'('truncated format specification')
    ).

'$format_argument'(Arguments, Argument, Rest) :-
    ( Arguments = [Argument|Rest] -> true ; '$format_error'('not enough arguments') ).

'$format_count'([0'*|Codes], Rest, Count, Arguments, Left) :-
    !,
    Rest = Codes,
    '$format_argument'(Arguments, Count, Left),
    '$want_natural'(Count).
'$format_count'([0'`, Code|Codes], Rest, Code, Arguments, Arguments) :- !, Rest = Codes.
'$format_count'(Codes, Rest, Count, Arguments, Arguments) :- '$format_digits'(Codes, Rest, none, Count).

'$format_digits'(Codes, Rest, Before, Count) :-
    (   Codes = [Code|More], '$digit'(Code, 10, Weight)
    ->  '$count_or'(Before, 0, High),
        Next is High * 10 + Weight,
        '$format_digits'(More, Rest, Next, Count)
    ;   Rest = Codes,
        Count = Before
    ).

'$count_or'(Count, Default, Value) :- ( Count == none -> Value = Default ; Value = Count ).

% Columns. Stop is the column of the last stop.

'$format'([], _) :- !.
'$format'(Directives, Stop) :-
    '$up_to_stop'(Directives, Segment, End, Rest),
    (   End = do(Letter, Count, _), Letter \== n
    ->  '$column'(Start),
        '$pieces'(Segment, Pieces, Start, Reached),
        (   Letter == (+) -> '$count_or'(Count, 8, Width), Target is Stop + Width
        ;   '$count_or'(Count, Reached, Target)
        ),
        Room is max(0, Target - Reached),
        '$put_padded'(Pieces, Room)
    ;   '$perform_all'(Segment),
        ( End == none -> true ; '$perform_all'([End]) )
    ),
    '$column'(Column),
    '$format'(Rest, Column).

'$up_to_stop'([], [], none, []).
'$up_to_stop'([Directive|Directives], Segment, End, Rest) :-
    (   ( Directive == 10 ; Directive = do(Letter, _, _), memberchk(Letter, [n, '|', +]) )
    ->  Segment = [], End = Directive, Rest = Directives
    ;   Segment = [Directive|More],
        '$up_to_stop'(Directives, More, End, Rest)
    ).

'$pieces'([], [], Column, Column).
'$pieces'([Directive|Directives], [Piece|Pieces], Column, Reached) :-
    (   Directive = do(t, Count, _)
    ->  '$count_or'(Count, 32, Code), Piece = fill(Code), Next = Column
    ;   with_output_to(atom(Piece), '$perform_all'([Directive])),
        atom_length(Piece, Width),
        Next is Column + Width
    ),
    '$pieces'(Directives, Pieces, Next, Reached).

'$put_padded'(Pieces, Room) :-
    findall(x, member(fill(_), Pieces), Fills),
    length(Fills, Count),
    '$put_pieces'(Pieces, Count, Room).

'$put_pieces'([], _, Room) :- tab(Room).
'$put_pieces'([Piece|Pieces], Fills, Room) :-
    (   Piece = fill(Code)
    ->  Share is Room // Fills,
        '$put_times'(Share, Code),
        Fewer is Fills - 1,
        Left is Room - Share,
        '$put_pieces'(Pieces, Fewer, Left)
    ;   '$put'(Piece),
        '$put_pieces'(Pieces, Fills, Room)
    ).

% Directives

'$perform_all'([]).
'$perform_all'([Directive|Directives]) :-
    (   integer(Directive) -> put_code(Directive)
    ;   Directive = do(Letter, Count, Argument), '$perform'(Letter, Count, Argument) -> true
    ;   '$format_error'('unknown directive')
    ),
    '$perform_all'(Directives).

'$perform'(w, _, Term) :- write(Term).
'$perform'(p, _, Term) :- print(Term).
'$perform'(q, _, Term) :- writeq(Term).
'$perform'(k, _, Term) :- write_canonical(Term).
'$perform'(a, _, Text) :- '$put'(Text).
'$perform'(s, _, Text) :- '$list_as'(atom, Text, Atom), '$put'(Atom).
'$perform'(d, Count, Number) :- '$put_decimal'(Number, Count, '').
'$perform'('D', Count, Number) :- '$put_decimal'(Number, Count, ',').
'$perform'(f, Count, Expression) :-
    Number is Expression,
    '$count_or'(Count, 6, Places),
    '$put'(Number),
    ( Places > 0 -> '$put'('.'), '$put_times'(Places, 0'0) ; true ).
'$perform'(r, Base, Number) :- '$want_radix'(Base), '$want_integer'(Number), '$put_radix'(Number, Base, 0'a).
'$perform'('R', Base, Number) :- '$want_radix'(Base), '$want_integer'(Number), '$put_radix'(Number, Base, 0'A).
'$perform'(c, Count, Code) :- '$count_or'(Count, 1, Times), '$put_times'(Times, Code).
'$perform'(n, Count, _) :- '$count_or'(Count, 1, Times), '$put_times'(Times, 10).
'$perform'('N', _, _) :- ( '$column'(0) -> true ; nl ).
'$perform'(~, _, _) :- '$put'(~).
'$perform'(@, _, Goal) :- ignore(\+ Goal).
'$perform'(i, _, _).
'$perform'(t, _, _).

'$want_radix'(Base) :-
    '$want_integer'(Base),
    ( Base >= 2, Base =< 36 -> true ; '$raise'(domain_error(radix, Base)) ).

'$put_decimal'(Number, Count, Separator) :-
    '$want_integer'(Number),
    '$count_or'(Count, 0, Places),
    '$codes'(Number, Signed),
    ( Signed = [0'-|Digits] -> '$put'(-) ; Digits = Signed ),
    length(Digits, Length),
    Whole is Length - Places,
    ( Whole =< 0 -> '$put'('0.'), Zeros is -Whole, '$put_times'(Zeros, 0'0) ; true ),
    '$put_digits'(Digits, Whole, Separator).

'$put_digits'([], _, _).
'$put_digits'([Digit|Digits], Whole, Separator) :-
    put_code(Digit),
    Left is Whole - 1,
    (   Left =:= 0, Digits \== [] -> '$put'('.')
    ;   Left > 0, Left mod 3 =:= 0 -> '$put'(Separator)
    ;   true
    ),
    '$put_digits'(Digits, Left, Separator).
