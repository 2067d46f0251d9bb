:- include('cases.inc').
:- use_module(library(dcg/basics)).
:- use_module(library(dcg/high_order)).
:- use_module(library(strings)).
:- use_module(library(utf8)).

case(Grammar-Left) :-
    member(Grammar-Text,
           [ integer(_)-"-12x", number(_)-"+1.5e3.", number(_)-"7.x", xinteger(_)-"fFg",
             blanks-" \n\ta", whites-" \t\na", blanks_to_nl-"  \nb", nonblanks(_)-"ab c",
             string_without(",", _)-"a,b", (string(_), `.`)-"a.b.", digits(_)-"42a", eol-"\r\nx",
             prolog_var_name(_)-"Ab_1+", alpha_to_lower(_)-"Q", remainder(_)-"z",
             sequence(digit, _)-"12", sequence(integer, `,`, _)-"1,22;",
             sequence(`[`, integer, `,`, `]`, _)-"[1,2]x", optional(`-`, [])-"-1"
           ]),
    string_codes(Text, Codes),
    phrase(Grammar, Codes, Rest),
    string_codes(Left, Rest).
case(Text) :-
    member(Grammar, [ (atom(a), integer(-1), float(2.5), xinteger(255)),
                      foreach(member(X, [1,2]), integer(X), `, `) ]),
    phrase(Grammar, Codes),
    string_codes(Text, Codes).
case(Bytes-Codes) :- phrase(utf8_codes([0x41,0xE9,0x20AC,0x1F600]), Bytes), phrase(utf8_codes(Codes), Bytes).
case(Lines-Text) :- string_lines("a\n\nb\n", Lines), string_lines(Text, Lines).
case(D-I) :- dedent_lines("  a\n\n    b\n", D, []), indent_lines("> ", D, I).
case(S) :- interpolate_string("{A} and {B,two}", S, ['A'=1], []).
