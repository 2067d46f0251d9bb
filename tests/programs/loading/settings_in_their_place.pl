% A directive sees operators and flags as they are where it stands, not as the file leaves them.
:- op(700, xfx, ===>).
:- writeq(a ===> b), nl.
:- op(0, xfx, ===>).
:- set_prolog_flag(double_quotes, codes).
:- term_to_atom(Term, '"a"'), print(Term), nl.
:- set_prolog_flag(double_quotes, atom).

goal_expansion(has(Feature), Feature == tables).
:- if(has(tables)).
main :- writeq(===>(a, b)), nl.
:- endif.
