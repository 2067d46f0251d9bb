:- include('cases.inc').
:- use_module(library(record)).

:- record point(x:integer=0, y:integer=0, label).

:- multifile error:has_type/2.
error:has_type(even, X) :- integer(X), X mod 2 =:= 0.

case(E) :-
    member(Type-Value, [ integer-a, integer-_, positive_integer-0, list-[a|_], list(atom)-[a,1],
                         boolean-yes, var-x, even-3, even-4, unheard_of-x, between(1,3)-2, chars-[a] ]),
    raises(must_be(Type, Value), E).
case(A-B-Rest) :- option(a(A), [b(1),a=2]), option(c(B), [], none), select_option(b(_), [a(1),b(2)], Rest).
case(M) :- merge_options([z(1),a=2], [m(1),a(3)], M).
case(Parts) :- findall(P, sub_term(P, f(g(a),b)), Parts).
case(N-M) :- T = f(X,a,g(X,a)), occurrences_of_var(X, T, N), occurrences_of_term(a, T, M).
case(T) :- mapsubterms([a,b]>>true, f(a,[g(a),_]), T).
case(S) :- foldsubterms([X,A,B]>>(integer(X), B is A + X), f(1,g(2,x)), 0, S).
case(G) :- term_subsumer(f(a,a,b,c), f(d,d,e,c), G).
case(S-Es) :- term_factorized(f(g(a),h(g(a)),h(g(a))), S, Es).
case(T) :- varnumbers(f('$VAR'(3),'$VAR'(1),'$VAR'(3)), T).
case(L-C) :- comma_list(((a,b),c), L), comma_list(C, L).
case(P-X) :- make_point([y(2)], P0), set_label_of_point(home, P0, P), point_x(P, X), is_point(P).
case(E) :- default_point(P), raises(set_x_of_point(a, P, _), E).
case(T) :- debug(topic), holds(debugging(topic), T), nodebug(topic), assertion(\+ debugging(topic)).
case(clause) :-
    portray_clause((p(X, _, "s", 'A b', [1|Y]) :- q(X), ( r -> s ; \+ (t, u) ), forall(v, (w, Y)))),
    portray_clause((:- a, b)),
    portray_clause(fact(- 1, a-b, {x})).
