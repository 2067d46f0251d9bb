:- module(writef, [writef/1, writef/2, swritef/2, swritef/3]).

%! writef(+Template): As writef/2, with no arguments.
writef(Template) :-
    writef(Template, []).

%! writef(+Template, +Arguments): Writes Template with %w, %d, %p, %s, %n, %r, %NL, %NR and %NC filled in, and \n, \l, \t expanded.
writef(Template, Arguments) :-
    string_codes(Template, Codes),
    fill(Arguments, Codes, _).

%! swritef(-String, +Template): String is what writef/1 would write.
swritef(String, Template) :-
    swritef(String, Template, []).

%! swritef(-String, +Template, +Arguments): String is what writef/2 would write.
swritef(String, Template, Arguments) :-
    with_output_to(string(String), writef(Template, Arguments)).

fill(Arguments) -->
    (   [0'%], directive(Arguments, Rest, Format, Values)
    ->  { format(Format, Values) },
        fill(Rest)
    ;   ( [0'\\], escape(Code) ; [Code] )
    ->  { format("~c", [Code]) },
        fill(Arguments)
    ;   []
    ).

directive([Term|Rest], Rest, "~w", [Term]) --> `w`.
directive([Term|Rest], Rest, "~W", [Term, [quoted(true), ignore_ops(true)]]) --> `d`.
directive([Term|Rest], Rest, "~p", [Term]) --> `p`.
directive([Codes|Rest], Rest, "~s", [Codes]) --> `s`, { is_list(Codes) }.
directive([Code|Rest], Rest, "~c", [Code]) --> `n`.
directive([Term,Count|Rest], Rest, "~@", [forall(between(1, Count, _), write(Term))]) --> `r`.
directive([Term|Rest], Rest, "~w", [Padded]) -->
    integer(Width),
    alpha_to_lower(Side),
    { column(Side, Format), format(string(Padded), Format, [Term, Width]) }.

column(0'l, "~w~t~*|").
column(0'r, "~t~w~*|").
column(0'c, "~t~w~t~*|").

escape(0'\n) --> `n` ; `l`.
escape(0'\r) --> `r`.
escape(0'\t) --> `t`.
escape(0'%) --> `%`.
escape(0'\\) --> `\\`.
escape(Code) --> digit(First), digits(Others), { number_codes(Code, [First|Others]) }.
