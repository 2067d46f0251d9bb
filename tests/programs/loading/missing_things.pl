% user:exception/3 supplies predicates and global variables, and user:prolog_load_file/2 sources.
:- multifile user:exception/3, user:prolog_load_file/2.
user:exception(undefined_predicate, supplied/1, retry) :- assertz(supplied(yes)).
user:exception(undefined_global_variable, Name, retry) :- memberchk(Name, [first, second]), nb_setval(Name, [Name]).
user:prolog_load_file(Module:virtual(Name), _) :- assertz(Module:loaded(Name)).
:- ensure_loaded(virtual(early)).
:- initialization(main).
main :-
    supplied(Answer), writeln(Answer),
    b_getval(first, First), nb_current(second, Second), catch(nb_getval(third, _), error(Error, _), true),
    consult(virtual(late)), findall(Name, loaded(Name), Names), print([First, Second, Error, Names]), nl.
