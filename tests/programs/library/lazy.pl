% The libraries that assign or suspend: lazy lists, signals, and trees that backtracking leaves alone.
:- include('cases.inc').
:- use_module(library(intercept)).
:- use_module(library(lazy_lists)).

counted(Before, After, After) :- Before < 4, After is Before + 1, flag(calls, Calls, Calls + 1).

emit(Low, High) :- forall(between(Low, High, N), send_signal(item(N))).

case(Copy-Calls) :- lazy_list(counted, 0, L), \+ L = [_, _, none|_], lazy_list_materialize(L), copy_term(L, Copy), flag(calls, Calls, Calls).
case(L) :- open_string("a\nb\nc", In), lazy_list(lazy_read_lines(In, [as(atom), chunk(2)]), L), lazy_list_materialize(L).
case(N) :- open_string("a. b(X). c.", In), lazy_list(lazy_read_terms(In, []), L), lazy_list_length(L, N).
case(A-C) :- open_string("abc", In), lazy_list(lazy_get_codes(In, 1), L), L = [A|_], get_code(In, C).
case(Y) :- intercept(send_signal(x), X, Y = X).
case(Y) :- intercept(intercept(send_signal(b), a, ==(a), none), X, =(X), Y).
case(L) :- intercept_all(N, ( member(M, [1, 2]), send_signal(item(0)), send_signal(item(M)) ), item(N), L).
case(A-B) :- intercept_all(N, emit(1, 3), item(N), A), nb_intercept_all(N, emit(1, 3), item(N), B).
case(R) :- intercept(true, _, true), send_silent_signal(a), raises(send_signal(a), R).
case([Valid, Size, Value]) :-
    rb_new(Tree),
    nb_rb_insert(Tree, 50, first),
    nb_rb_get_node(Tree, 50, Node),
    forall(( between(1, 100, N), Key is N * 37 mod 101, Key =\= 50 ), nb_rb_insert(Tree, Key, f(N))),
    \+ \+ nb_rb_set_node_value(Node, g(last)),
    holds(is_rbtree(Tree), Valid),
    rb_size(Tree, Size),
    rb_lookup(50, Value, Tree).
