:- module(report, [print_balances/1, print_register/2]).
:- use_module(journal).
:- use_module(library(assoc)).

:- meta_predicate with_rule(0).
with_rule(Goal) :-
    setup_call_cleanup(format("~`=t~44|~n"), Goal, format("~`-t~44|~n")).

print_balances(Entries) :-
    findall(Prefix-A,
            (   member(entry(_, _, Ps), Entries), member(Account := A, Ps),
                append(Prefix, _, Account), Prefix \== []
            ),
            Pairs),
    empty_assoc(Empty),
    foldl(credit, Pairs, Empty, Totals),
    with_rule(forall(gen_assoc(Account, Totals, Total), line(Account, Total))).

credit(Key-A, T0, T) :-
    ( get_assoc(Key, T0, Old) -> New is Old + A ; New = A ),
    put_assoc(Key, T0, New, T).

line(Account, Total) :-
    length(Account, Depth), last(Account, Name), upcase_atom(Name, Upper),
    Indent is 2 * (Depth - 1),
    format("~*c~a ~`.t~30|~t~2D~14+~n", [Indent, 0' , Upper, Total]).

print_register(Account, Entries) :-
    nb_setval(running, 0),
    forall(( member(entry(date(Y,M,D), Title, Ps), Entries), memberchk(Account := A, Ps) ),
           (   nb_getval(running, R0), R is R0 + A, nb_setval(running, R),
               Euros is R / 100,
               format(atom(Date), "~d-~|~`0t~d~2+-~|~`0t~d~2+", [Y,M,D]),
               format("~w ~s~t~30|~t~2f~10+ ~e~n", [Date, Title, Euros, Euros])
           )).
