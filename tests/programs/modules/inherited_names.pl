% What a module lists of its own predicates and those of user, and settings that several libraries share.

:- module(inherited, [main/0]).
:- use_module(library(prolog_wrap)).
:- use_module(library(quasi_quotations)).

user:p(1).
user:p(1, 2).
p(1, 2).
p(1, 2, 3).
g --> [].
g.

:- quasi_quotation_syntax(greeting).
greeting(_, _, _, hello).

:- module_transparent caller/1.
caller(Module) :- inherited:context_module(Module).

show(Template, Goal) :-
    catch(findall(Template, Goal, All), error(All, _), true), \+ \+ ( numbervars(All, 0, _), print(All) ), nl.

main :-
    show(Sorted, ( findall(A, current_predicate(p/A), As), msort(As, Sorted) )),
    show(N, ( current_predicate(N/1), N == p )),
    show(As, setof(A, H^( current_predicate(p, H), functor(H, _, A) ), As)),
    show(A, current_predicate(g//A)),
    show(M, @(caller(M), elsewhere)),
    show(Vs, term_string(_, "f(A, {|greeting||x|}, A)", [variables(Vs), module(inherited)])),
    show(Y, ( freeze(X, Y = 1), copy_term([X], X-Y, [V], _), V = 1 )),
    show(V, ( create_prolog_flag(switch, true, []), set_prolog_flag(switch, off), current_prolog_flag(switch, V) )),
    show(V, ( create_prolog_flag(ratio, 1, [type(float)]), current_prolog_flag(ratio, V) )),
    show(L, ( wrap_predicate(p(_, _, _), outer, W, W), predicate_property(p(_, _, _), wrapped(L)) )),
    show(no, wrap_predicate(p(1, _), outer, W, W)),
    show(S, ( mutex_create(lock), mutex_lock(lock), mutex_property(lock, status(S)), mutex_unlock(lock) )),
    tmp_file(log, File),
    debug(topic > user_output), debug(topic > File), debug(topic, "to both", []),
    nodebug(topic > user_output), debug(topic, "to the file", []),
    read_file_to_string(File, Logged, []), print(Logged), nl, delete_file(File).
