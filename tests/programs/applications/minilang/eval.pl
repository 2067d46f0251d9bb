:- use_module(library(rbtrees)).

run(Tree, Value) :- rb_empty(Env), eval(Tree, Env, Value).

:- if(current_prolog_flag(bounded, false)).
arithmetic(Op, A, B, V) :- E =.. [Op, A, B], V is E.
:- else.
arithmetic(_, _, _, _) :- resource_error(big_integers).
:- endif.

eval(lit(V), _, V).
eval(var(X), Env, V) :- ( rb_lookup(X, V0, Env) -> V = V0 ; existence_error(variable, X) ).
eval(fn(X, B), Env, closure(X, B, Env)).
eval(let(X, E, B), Env0, V) :- rb_insert(Env0, X, XV, Env), eval(E, Env, XV), eval(B, Env, V).
eval(if(C, T, E), Env, V) :- eval(C, Env, Truth), ( Truth == true -> eval(T, Env, V) ; eval(E, Env, V) ).
eval(try(B, H), Env, V) :- catch(eval(B, Env, V), error(_, _), eval(H, Env, V)).
eval(app(F, A), Env, V) :-
    flag(calls, N, N + 1),
    eval(F, Env, closure(X, B, Saved)), eval(A, Env, AV),
    rb_insert(Saved, X, AV, Inner), eval(B, Inner, V).
eval(op(Op, L, R), Env, V) :- maplist({Env}/[E, X]>>eval(E, Env, X), [L, R], [A, B]), apply_op(Op, A, B, V).

apply_op(<, A, B, V), A < B => V = true.
apply_op(<, _, _, V) => V = false.
apply_op(++, A, B, V) => string_concat(A, B, V).
apply_op(Op, A, B, V) => maplist(must_be(number), [A, B]), arithmetic(Op, A, B, V).
