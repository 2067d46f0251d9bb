% Operators and syntax flags belong to a module, also after its file has ended.
:- use_module(parts/units).
:- op(700, xfx, other:[near, far]).
:- begin_tests(unit).
:- op(700, xfx, inside).
:- end_tests(unit).
:- initialization(main).
known(Module:Name) :- ( current_op(_, _, Module:Name) -> writeln(yes) ; writeln(no) ).
main :-
    sample(Sample), writeq(Sample), nl, write_term(Sample, [module(units)]), nl,
    maplist(known, [user:per, units:per, user:squared, units:squared, user:far, other:far, user:inside]),
    term_string(Read, "a per \"b\"", [module(units)]), writeq(Read), nl,
    current_prolog_flag(double_quotes, Own), current_prolog_flag(units:double_quotes, Theirs), print(Own-Theirs), nl,
    ( peek(_) -> true ; writeln(failed) ),
    Goal =.. [missing, _], catch(Goal, error(Error, _), ( print(Error), nl )).
