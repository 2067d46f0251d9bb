:- module(syntax, [parse/2]).
:- set_prolog_flag(double_quotes, codes).

parse(Source, Tree) :-
    string_codes(Source, Codes),
    phrase(tokens(Tokens), Codes),
    ( phrase(expr(Tree), Tokens) -> true ; length(Tokens, N), syntax_error(tokens(N)) ).

term_expansion(keywords(Words), Facts) :- findall(keyword(W), member(W, Words), Facts).

keywords([let, in, fn, if, then, else, try, catch]).

tokens(Ts) --> [C], { code_type(C, space) }, !, tokens(Ts).
tokens([T|Ts]) --> token(T), !, tokens(Ts).
tokens([]) --> [].

token(num(N)) --> span(digit, [D|Ds]), { number_codes(N, [D|Ds]) }.
token(T) --> span(csym, [C|Cs]), { atom_codes(A, [C|Cs]), ( keyword(A) -> T = A ; T = id(A) ) }.
token(str(S)) --> "\"", span(alpha_or_bang, Cs), "\"", { string_codes(S, Cs) }.
token(=>) --> "=>".
token(++) --> "++".
token(T) --> [C], { char_code(T, C) }.

span(Type, [C|Cs]) --> [C], { is_a(Type, C) }, !, span(Type, Cs).
span(_, []) --> [].

is_a(alpha_or_bang, C) :- !, ( code_type(C, alpha) ; C == 0'! ).
is_a(Type, C) :- code_type(C, Type).

expr(let(X, V, B)) --> [let, id(X), =], expr(V), [in], expr(B).
expr(fn(X, B)) --> [fn, id(X), =>], expr(B).
expr(if(C, T, E)) --> [if], expr(C), [then], expr(T), [else], expr(E).
expr(try(B, H)) --> [try], expr(B), [catch], expr(H).
expr(E) --> level([[<], [+, -, ++], [*, /], [^]], E).

level([], E) --> primary(P), calls(P, E).
level([Ops|Tighter], E) --> level(Tighter, L), more(Ops, Tighter, L, E).

more(Ops, Tighter, L, E) --> [Op], { memberchk(Op, Ops) }, !, level(Tighter, R), more(Ops, Tighter, op(Op, L, R), E).
more(_, _, E, E) --> [].

calls(F, E) --> ['('], !, expr(A), [')'], calls(app(F, A), E).
calls(E, E) --> [].

primary(lit(V)) --> [num(V)] | [str(V)].
primary(var(X)) --> [id(X)].
primary(E) --> ['('], expr(E), [')'].
