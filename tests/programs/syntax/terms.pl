% Tokens and operators of the default dialect, read from source and written back.
:- op(700, xfx, ===>), op(200, xf, !).
:- op(300, fy, very).

sample([0'a, 0''', 0' , 0x1F, 0b101, 0o17, 16'ff, 1_000_000, 1.0e10, 1.5e-7, 1r3, -2, - 2, -(2), -(-(2))]).
sample(['hello world', 'it''s', 'a\nb\tc\\', '\x41\', '\u00e9', [], {}, '', 'X', a1, "text", `ab`]).
sample([1+2*3, (1+2)*3, 1-(2-3), 2^3^4, (2^3)^4, -a, - -a, 1- -1, -(1+2), \+a, a:b:c, 7 mod 2]).
sample([(a:-b,c;d->e), f(a:-b), f((a,b)), [a|b], {a,b}, f(+), [-], (+)=(+), (a|b)]).
sample([a===>b, very very big, very (a+b), 3!, (1+2)!]).

:- set_prolog_flag(double_quotes, codes).
sample("ab").
:- set_prolog_flag(double_quotes, chars).
sample("ab").
:- set_prolog_flag(double_quotes, atom).
sample("ab").
:- set_prolog_flag(double_quotes, string).

main :-
    forall(sample(Term), (writeq(Term), nl, reads_back(Term))),
    term_to_atom(Read, 'x ===> very y'),
    write_canonical(Read), nl,
    forall(member(Text, ['f(a', 'a b', '1 = 2 = 3', '[a|b,c]', '\'open']),
           catch(term_to_atom(_, Text), error(syntax_error(_), _), writeln(refused))).

reads_back(Term) :-
    format(string(Text), "~q", [Term]),
    term_string(Copy, Text),
    Copy == Term.
