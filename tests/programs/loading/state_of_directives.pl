% All that the directives above a hook leave is there for the hook, and for the running program.
:- use_module(parts/registry).
:- dynamic item/1, handle/2.
:- initialization(main).
term_expansion(summary, summary(Names, Table, Count, Records)) :-
    findall(Name, registered(Name), Names), nb_getval(table, Table), flag(count, Count, Count),
    findall(Record, recorded(key, Record), Records), writeln(expanding).
:- register(extra), nb_setval(table, t(X, X, "text")), flag(count, _, 41), recordz(key, one).
:- gensym(name, Name), writeln(Name), create_prolog_flag(level, 1, []).
:- member(N, [1, 2, 3]), assertz(item(N), Reference), assertz(handle(N, Reference)), fail ; true.
:- handle(1, Reference), erase(Reference), asserta(item(0)).
:- set_prolog_flag(level, 2).
:- current_prolog_flag(level, Level), Next is Level + 1, set_prolog_flag(level, Next).
summary.
:- writeln(last).
main :-
    summary(Names, Table, Count, Records), nb_getval(table, Kept),
    \+ \+ ( numbervars(Table-Kept, 0, _), print([Names, Table, Kept, Count, Records]), nl ),
    flag(count, Old, Old + 1), gensym(name, Name), current_prolog_flag(level, Level), print([Old, Name, Level]), nl,
    handle(3, Third), erase(Third), handle(1, First), ( catch(erase(First), _, fail) -> writeln(twice) ; true ),
    handle(2, Second), clause(Item, true, Second), findall(I, item(I), Items), print(Item-Items), nl.
