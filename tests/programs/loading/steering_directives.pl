% A directive may declare, through any predicate, what the text below it needs.
:- dynamic at/1.
:- discontiguous fact/1.
setting(op(200, xfy, *)).
:- forall(setting(Goal), Goal).
fact(Product) :- 1*2*3 = Product*_.
:- forall(member(Flag-Value, [double_quotes-atom]), set_prolog_flag(Flag, Value)).
fact("text").
:- Hook =.. [term_expansion, farewell, fact(bye)], assertz(Hook).
farewell.
:- consult(parts/prelude).
greeting.
declare(Names) :- maplist(op(700, xfx), Names), set_prolog_flag(double_quotes, chars).
run(Goal) :- call(Goal).
:- declare([likes]).
fact(ann likes "ab").
:- run(op(200, xfy, with)).
fact(tea with milk).
:- run(retractall(at(_))), run(assertz(at(start))).
at(home).
:- forall(member(Name, [score]), dynamic(Name/1)).
score(0).
:- assertz(limit(1)).
limit(2).
:- initialization(main).
main :- forall(fact(F), ( print(F), nl )), findall(A, at(A), At), retract(score(S)), findall(L, limit(L), Ls), print([At, S, Ls]), nl.
