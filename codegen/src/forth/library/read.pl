% Reading characters and terms.

get_char(Char) :- get_code(Code), '$input_char'(Code, Char).
peek_char(Char) :- peek_code(Code), '$input_char'(Code, Char).

'$input_char'(Code, Char) :- ( Code < 0 -> Found = end_of_file ; char_code(Found, Code) ), Char = Found.

get0(Code) :- get_code(Code).

get(Code) :- '$skip_blanks', get_code(Code).

skip(Char) :-
    ( atom(Char) -> char_code(Char, Wanted) ; Wanted is Char ),
    get_code(Code),
    ( ( Code =:= Wanted ; Code < 0 ) -> true ; skip(Wanted) ).

read(Term) :- '$read'(Term, _).

'$read'(Term, Names) :-
    '$tokens'(Tokens),
    (   Tokens == [end_of_file]
    ->  Term = end_of_file,
        Names = []
    ;   '$parse'(Tokens, Term, Names)
    ).

term_to_atom(Term, Atom) :-
    (   var(Atom)
    ->  with_output_to(atom(Atom), writeq(Term))
    ;   atom_to_term(Atom, Term, _)
    ).

term_string(Term, String) :-
    ( var(String) -> with_output_to(string(String), writeq(Term)) ; atom_to_term(String, Term, _) ).

atom_to_term(Text, Term, Names) :-
    atom_concat(Text, '\n.', Whole),
    '$reading'(Whole, '$read'(Term, Names)).

% Proves Goal once, with the input coming from Text.
'$reading'(Text, Goal) :-
    '$read_from'(Text, Before),
    (   catch(Goal, Ball, ( '$read_as_before'(Before), throw(Ball) ))
    ->  '$read_as_before'(Before)
    ;   '$read_as_before'(Before),
        fail
    ).

% Tokens, up to the full stop. A faulty one is wrong(Formal), so that reading gets past the term.

'$skip_code'(Code) :- peek_code(Code), get_code(_).

'$skip_blanks' :- peek_code(Code), ( '$class'(Code, blank) -> get_code(_), '$skip_blanks' ; true ).

'$tokens'(Tokens) :-
    get_code(Code),
    '$class'(Code, Class),
    '$tokens'(Class, Code, Tokens).

'$tokens'(end, _, [end_of_file]).
'$tokens'(blank, _, Tokens) :- '$tokens'(Tokens).
'$tokens'(digit, Code, Tokens) :-
    '$number_token'(Code, Tokens, Rest),
    ( Tokens = [_, Last|_], Last == end -> Rest = [] ; '$tokens'(Rest) ).
'$tokens'(upper, Code, [variable(Name)|Tokens]) :- '$word'(Code, Name), '$tokens'(Tokens).
'$tokens'(lower, Code, Tokens) :- '$word'(Code, Name), '$name_token'(Name, Tokens).
'$tokens'(symbol, Code, Tokens) :-
    (   Code =:= 0'/, '$skip_code'(0'*)
    ->  ( '$skip_comment' -> '$tokens'(Tokens) ; Tokens = [wrong(syntax_error(end_of_file))] )
    ;   Code =:= 0'., '$ends_term'
    ->  Tokens = [end]
    ;   Code =:= 0'-, peek_code(Next), '$class'(Next, digit)
    ->  Tokens = [minus|Rest], '$tokens'(Rest)
    ;   '$symbols'(Codes), atom_codes(Name, [Code|Codes]), '$name_token'(Name, Tokens)
    ).
'$tokens'(other, Code, Tokens) :-
    char_code(Char, Code),
    (   Char == '%' -> skip(10), '$tokens'(Tokens)
    ;   ( Char == ! ; Char == (;) ) -> '$name_token'(Char, Tokens)
    ;   memberchk(Char, ['\'', '"', '`']) -> '$quoted'(Code, Codes), '$quoted_token'(Char, Codes, Tokens)
    ;   Tokens = [Char|Rest], '$tokens'(Rest)
    ).

'$ends_term' :- peek_code(Next), ( Next =:= 0'% -> true ; Next =< 32, get_code(_) ).

'$name_token'(Name, [Token|Tokens]) :-
    ( '$skip_code'(0'() -> Token = functor(Name) ; Token = name(Name) ),
    '$tokens'(Tokens).

'$word'(First, Name) :- '$alphanumerics'(Codes), atom_codes(Name, [First|Codes]).

'$alphanumerics'(Codes) :-
    peek_code(Code),
    ( '$alphanumeric'(Code) -> get_code(_), Codes = [Code|Rest], '$alphanumerics'(Rest) ; Codes = [] ).

'$symbols'(Codes) :-
    peek_code(Code),
    ( '$symbol'(Code) -> get_code(_), Codes = [Code|Rest], '$symbols'(Rest) ; Codes = [] ).

'$skip_comment' :-
    get_code(Code),
    Code >= 0,
    ( Code =:= 0'*, '$skip_code'(0'/) -> true ; '$skip_comment' ).

% The point after an integer has been read by the time that it is known not to start a fraction.
'$number_token'(0'0, [Token|Rest], Rest) :-
    '$skip_code'(0'\'),
    !,
    get_code(Code),
    (   Code =:= 0'\\ -> ( '$escaped'(Value) -> Token = integer(Value) ; Token = wrong(syntax_error(escape)) )
    ;   ( Code =:= 0'\' -> ignore('$skip_code'(Code)) ; true ), Token = integer(Code)
    ).
'$number_token'(0'0, [Token|Rest], Rest) :-
    member(Letter-Base, [0'x-16, 0'o-8, 0'b-2]),
    '$skip_code'(Letter),
    !,
    '$integer_token'(Base, 0, Token).
'$number_token'(First, Tokens, Rest) :-
    Weight is First - 0'0,
    '$integer_token'(10, Weight, Token),
    (   \+ '$skip_code'(0'.) -> Tokens = [Token|Rest]
    ;   '$ends_term' -> Tokens = [Token, end|Rest]
    ;   peek_code(Next), '$class'(Next, digit)
    ->  '$alphanumerics'(_), Tokens = [wrong(representation_error(float))|Rest]
    ;   '$symbols'(Codes), atom_codes(Name, [0'.|Codes]), Tokens = [Token, name(Name)|Rest]
    ).

'$integer_token'(Base, Start, Token) :-
    catch(( '$digits'(Base, Start, Value), Token = integer(Value) ),
          error(evaluation_error(_), _),
          ( '$alphanumerics'(_), Token = wrong(representation_error(max_integer)) )).

'$digits'(Base, Before, Value) :-
    peek_code(Code),
    (   '$digit'(Code, Base, Weight)
    ->  get_code(_), Next is Before * Base + Weight, '$digits'(Base, Next, Value)
    ;   Value = Before
    ).

% The codes up to the closing quote. A fault leaves the atom wrong among them.
'$quoted'(Quote, Codes) :-
    get_code(Code),
    (   ( Code < 0 ; Code =:= 10 ) -> Codes = [wrong]
    ;   Code =:= Quote
    ->  ( '$skip_code'(Quote) -> Codes = [Quote|Rest], '$quoted'(Quote, Rest) ; Codes = [] )
    ;   Code =\= 0'\\ -> Codes = [Code|Rest], '$quoted'(Quote, Rest)
    ;   '$skip_code'(10) -> '$quoted'(Quote, Codes)
    ;   ( '$escaped'(Value) -> true ; Value = wrong ),
        Codes = [Value|Rest],
        '$quoted'(Quote, Rest)
    ).

'$escaped'(Value) :-
    get_code(Code),
    (   '$escape'(Code, Value) -> true
    ;   memberchk(Code, `\\'"\``) -> Value = Code
    ;   Code =:= 0'e -> Value = 27
    ;   Code =:= 0's -> Value = 32
    ;   ( Code =:= 0'x -> '$digits'(16, 0, Value) ; '$digit'(Code, 8, First), '$digits'(8, First, Value) ),
        ignore('$skip_code'(0'\\))
    ).

'$quoted_token'(Quote, Codes, Tokens) :-
    (   last(Codes, wrong) -> Tokens = [wrong(syntax_error(quoted_text))]
    ;   memberchk(wrong, Codes) -> Tokens = [wrong(syntax_error(escape))|Rest], '$tokens'(Rest)
    ;   Quote == '\'' -> atom_codes(Name, Codes), '$name_token'(Name, Tokens)
    ;   ( Quote == '"' -> '$flag'(double_quotes, Form) ; Form = codes ),
        Sink =.. [Form, Text],
        with_output_to(Sink, '$put_characters'(Codes)),
        Tokens = [text(Text)|Rest],
        '$tokens'(Rest)
    ).

% Terms

'$parse'(Tokens, Term, Names) :-
    ( memberchk(wrong(Formal), Tokens) -> '$raise'(Formal) ; true ),
    '$link_variables'(Tokens, Linked, [], Backwards),
    (   '$term'(1200, Found, Linked, [end])
    ->  reverse(Backwards, Names),
        Term = Found
    ;   last(Tokens, end_of_file)
    ->  '$raise'(syntax_error(end_of_file))
    ;   '$raise'(syntax_error(cannot_parse_term))
    ).

'$link_variables'([], [], Names, Names).
'$link_variables'([Token|Tokens], [Linked|More], Known, Names) :-
    (   Token = variable(Name)
    ->  Linked = text(Variable),
        ( ( Name == '_' ; memberchk(Name=Variable, Known) ) -> Next = Known ; Next = [Name=Variable|Known] )
    ;   Linked = Token,
        Next = Known
    ),
    '$link_variables'(Tokens, More, Next, Names).

'$term'(Limit, Term) -->
    [Token],
    '$primary'(Token, Limit, Left, Priority),
    !,
    '$operations'(Left, Priority, Limit, Term).

'$primary'(text(Term), _, Term, 0) --> [].
'$primary'(integer(Number), _, Number, 0) --> [].
'$primary'(minus, _, Number, 0) --> [integer(Size)], { Number is -Size }.
'$primary'('(', _, Term, 0) --> '$term'(1200, Term), [')'].
'$primary'('[', _, List, 0) -->
    (   [']'] -> { List = [] }
    ;   '$items'(List, Tail), ( ['|'] -> '$argument'(Tail) ; { Tail = [] } ), [']']
    ).
'$primary'('{', _, Term, 0) --> ( ['}'] -> { Term = {} } ; '$term'(1200, Inner), ['}'], { Term = {Inner} } ).
'$primary'(functor(Name), _, Term, 0) --> '$items'(Arguments, []), [')'], { Term =.. [Name|Arguments] }.
'$primary'(name(Name), Limit, Term, Priority) -->
    (   { '$operator'(Name, prefix, Own, _, Right) },
        '$starts_operand'
    ->  { Priority is min(Own, Limit), Inner is min(Right, Limit) },
        '$term'(Inner, Operand),
        { Term =.. [Name, Operand] }
    ;   { Term = Name, Priority = 0 }
    ).

'$starts_operand'(Tokens, Tokens) :-
    Tokens = [Token|Rest],
    (   Token = name(Name), '$operator'(Name, infix, _, _, _), \+ '$operator'(Name, prefix, _, _, _)
    ->  \+ '$starts_operand'(Rest, _)
    ;   \+ memberchk(Token, [end, end_of_file, ')', ']', '}', ',', '|'])
    ).

'$items'([Item|Items], Tail) --> '$argument'(Item), ( [','] -> '$items'(Items, Tail) ; { Items = Tail } ).

'$argument'(Term) --> '$term'(999, Term).

'$operations'(Left, LeftPriority, Limit, Term) -->
    (   '$infix'(Name),
        { '$operator'(Name, infix, Priority, LeftLimit, Right), Priority =< Limit, LeftPriority =< LeftLimit }
    ->  '$term'(Right, Operand),
        { ( Name == '|' -> Next = (Left ; Operand) ; Next =.. [Name, Left, Operand] ) },
        '$operations'(Next, Priority, Limit, Term)
    ;   [name(Name)],
        { '$operator'(Name, postfix, Priority, LeftLimit, _), Priority =< Limit, LeftPriority =< LeftLimit }
    ->  { Next =.. [Name, Left] },
        '$operations'(Next, Priority, Limit, Term)
    ;   { Term = Left }
    ).

'$infix'(Name, [name(Name)|Tokens], Tokens).
'$infix'(Name, [functor(Name)|Tokens], ['('|Tokens]).
'$infix'(-, [minus|Tokens], Tokens).
'$infix'(',', [','|Tokens], Tokens).
'$infix'('|', ['|'|Tokens], Tokens).
