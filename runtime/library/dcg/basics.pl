:- module(dcg_basics,
          [ eos//0, remainder//1, eol//0, string//1, string_without//2, white//0, whites//0,
            blank//0, blanks//0, blanks_to_nl//0, nonblank//1, nonblanks//1, alpha_to_lower//1,
            digit//1, digits//1, integer//1, float//1, number//1, xdigit//1, xdigits//1,
            xinteger//1, atom//1, prolog_var_name//1, csym//1, csyms//1
          ]).

:- loops(
    [ string(*,*,?), up_to(?,*,*,?), run(?,*,*,?), whites(+,?), blanks(+,?), blanks_to_nl(+,?),
      more_digits(?,?,+,?)
    ]).

%! eos//: Matches the end of the input.
eos([], []).

%! remainder(-Rest)//: Takes all the remaining input.
remainder(Rest, Rest, []) :-
    read_on(Rest).

% An open end that cannot be closed is the part of a file that has yet to be read.
read_on(List) :-
    '$skip_list'(_, List, Tail),
    ( var(Tail), Tail \= [], Tail = [_|_] -> read_on(Tail) ; true ).

%! eol//: Matches a line ending or the end of the input.
eol --> ( [0'\n] -> [] ; [0'\r, 0'\n] -> [] ; eos ).

%! string(-Codes)//: Takes as little as possible, and more on backtracking.
string([]) --> [].
string([Code|Codes]) --> [Code], string(Codes).

%! string_without(+Ends, -Codes)//: Takes all codes up to one that is in the string or list Ends.
string_without(Ends, Codes) -->
    (   { string(Ends) }
    ->  { string_codes(Ends, Stops) },
        up_to(Stops, Codes)
    ;   up_to(Ends, Codes)
    ).

up_to(Stops, Codes) -->
    (   { Codes = [Code|More] },
        [Code],
        { \+ memberchk(Code, Stops) }
    ->  up_to(Stops, More)
    ;   { Codes = [] }
    ).

% The longest run of Element, or as much of it as Values asks for.
run(Element, Values) -->
    (   { Values = [Value|More] },
        call(Element, Value)
    ->  run(Element, More)
    ;   { Values = [] }
    ).

%! white//: Takes a space or a tab.
white --> [Code], { nonvar(Code), code_type(Code, white) }.

%! whites//: Skips spaces and tabs.
whites --> ( white -> whites ; [] ).

%! blank//: Takes one character of white space, which may be a line ending.
blank --> [Code], { nonvar(Code), code_type(Code, space) }.

%! blanks//: Skips white space.
blanks --> ( blank -> blanks ; [] ).

%! blanks_to_nl//: Skips white space up to and including a newline, or to the end of the input.
blanks_to_nl --> ( [0'\n] -> [] ; blank -> blanks_to_nl ; eos ).

%! nonblank(-Code)//: Takes a visible character.
nonblank(Code) --> [Code], { code_type(Code, graph) }.

%! nonblanks(-Codes)//: Takes as many visible characters as there are.
nonblanks(Codes) --> run(nonblank, Codes).

%! alpha_to_lower(?Lower)//: Takes a letter and gives it in lower case.
alpha_to_lower(Lower) -->
    [Code],
    {   var(Code)
    ->  Code = Lower
    ;   code_type(Code, alpha),
        \+ code_type(Code, digit),
        (   code_type(Code, upper(Small))
        ->  Lower = Small
        ;   Lower = Code
        )
    }.

%! csym(?Code)//: Takes a letter, a digit or an underscore.
csym(Code) --> [Code], { nonvar(Code), code_type(Code, csym) }.

%! csyms(?Codes)//: Takes as many letters, digits and underscores as there are.
csyms(Codes) --> run(csym, Codes).

%! digit(?Code)//: Takes a decimal digit.
digit(Code) -->
    [Code],
    {   integer(Code)
    ->  Code >= 0'0,
        Code =< 0'9
    ;   code_type(Code, digit)
    }.

%! digits(?Codes)//: Takes as many decimal digits as there are.
digits(Codes) --> run(digit, Codes).

%! integer(?Integer)//: Reads an integer with an optional sign, or writes one.
integer(Integer) -->
    (   { integer(Integer) }
    ->  atom(Integer)
    ;   signed_digits(Codes, []),
        { number_codes(Integer, Codes) }
    ).

%! float(?Float)//: Reads a number that has a fraction or an exponent, or writes a float.
float(Float) -->
    number(Float),
    { float(Float) }.

%! number(?Number)//: Reads an integer or a float, or writes a number.
number(Number) -->
    (   { nonvar(Number) }
    ->  atom(Number)
    ;   signed_digits(Codes, AfterWhole),
        (   [0'.],
            some_digits(Fraction, AfterFraction)
        ->  { AfterWhole = [0'.|Fraction] }
        ;   { AfterWhole = AfterFraction }
        ),
        (   ( [0'e] ; [0'E] ),
            signed_digits(Exponent, [])
        ->  { AfterFraction = [0'e|Exponent] }
        ;   { AfterFraction = [] }
        ),
        { number_codes(Number, Codes) }
    ).

signed_digits(Codes, Tail) -->
    (   [0'-]
    ->  { Codes = [0'-|Digits] }
    ;   [0'+]
    ->  { Codes = Digits }
    ;   { Codes = Digits }
    ),
    some_digits(Digits, Tail).

some_digits([Code|Codes], Tail) -->
    digit(Code),
    more_digits(Codes, Tail).

more_digits(Codes, Tail) -->
    (   digit(Code)
    ->  { Codes = [Code|More] },
        more_digits(More, Tail)
    ;   { Codes = Tail }
    ).

%! xdigit(-Weight)//: Takes a hexadecimal digit.
xdigit(Weight) --> [Code], { code_type(Code, xdigit(Weight)) }.

%! xdigits(-Weights)//: Takes as many hexadecimal digits as there are.
xdigits(Weights) --> run(xdigit, Weights).

%! xinteger(?Integer)//: Reads or writes an integer in hexadecimal.
xinteger(Integer) -->
    (   { integer(Integer) }
    ->  formatted("~16r", Integer)
    ;   xdigit(First),
        xdigits(Weights),
        { foldl(shift_in, Weights, First, Integer) }
    ).

shift_in(Weight, Before, After) :-
    After is Before * 16 + Weight.

%! atom(+Term)//: Writes Term as write/1 does.
atom(Term) -->
    { must_be(nonvar, Term) },
    formatted("~w", Term).

formatted(Format, Term, Codes, Rest) :-
    format(codes(Written), Format, [Term]),
    append(Written, Rest, Codes).

%! prolog_var_name(-Name)//: Reads the name of a Prolog variable, as an atom.
prolog_var_name(Name) -->
    [First],
    { First == 0'_ -> true ; code_type(First, upper) },
    csyms(Others),
    { atom_codes(Name, [First|Others]) }.
