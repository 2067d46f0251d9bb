% A directive sees operators and flags as they are where it stands, not as the file leaves them.
:- set_prolog_flag(level, low).
show :- writeq(===>(a, b)), nl, current_prolog_flag(level, Level), writeln(Level).
:- show.
:- op(700, xfx, ===>).
:- set_prolog_flag(level, high).
:- statistics(runtime, _), show.
:- set_prolog_flag(level, last).
:- writeq(a ===> b), nl.
:- op(0, xfx, ===>).
:- set_prolog_flag(double_quotes, codes).
:- statistics(runtime, _), term_to_atom(Term, '"a"'), print(Term), nl.
:- set_prolog_flag(double_quotes, atom).

goal_expansion(has(Feature), Feature == tables).
:- if(has(tables)).
main :- writeq(===>(a, b)), nl.
:- endif.
