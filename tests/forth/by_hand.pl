% Clauses written in the seven plain instructions, which call compiled ones and are called by them.

:- forth('
ATOM app  ATOM derivative  ATOM sine  ATOM cosine  ATOM same  ATOM son  ATOM parent  ATOM male
ATOM lot  ATOM isaac  ATOM sizes

1 3 app :ASSERTZ  NIL CONST 1 VAR 1 VAR RETURN ;ASSERT
4 3 app :ASSERTZ  2 CONS FUNCTOR 1 VAR 2 VAR POP  3 VAR  2 CONS FUNCTOR 1 VAR 4 VAR POP
  ENTER  2 VAR 3 VAR 4 VAR 3 app CALL  RETURN ;ASSERT
1 3 derivative :ASSERTZ  1 sine FUNCTOR 1 VAR POP  1 VAR  1 cosine FUNCTOR 1 VAR POP  RETURN ;ASSERT
1 2 same :ASSERTZ  1 VAR 1 VAR RETURN ;ASSERT
0 1 male :ASSERTZ  lot CONST RETURN ;ASSERT
0 1 male :ASSERTZ  isaac CONST RETURN ;ASSERT
2 2 son :ASSERTZ  1 VAR 2 VAR ENTER  2 VAR 1 VAR 2 parent CALL  1 VAR 1 male CALL  RETURN ;ASSERT
1 1 sizes :ASSERTZ  1 VAR ENTER
  2 CONS FUNCTOR 2 CONST 2 CONS FUNCTOR -1000 INTEGER NIL CONST POP POP  1 VAR 2 same CALL  RETURN ;ASSERT
').

parent(haran, milcah).
parent(haran, lot).
parent(abraham, isaac).

show(Template, Goal) :- findall(Template, Goal, Answers), numbervars(Answers, 0, _), print(Answers), nl.

main :-
    forall(member(Template-Goal,
                  [ X+Y-app(X, Y, [a, b]), X-app([a], [b], X), X-derivative(sine(a), a, X),
                    X+Y-derivative(X, b, Y), x-derivative(sine(a), b, _), x-derivative(cosine(a), _, _),
                    X+Y-same(f(X, g(b, Z), Z), f(a, Y, c)), x-same(f(a), f(b)), X+Y-son(X, Y), X-sizes(X)
                  ]),
           show(Template, Goal)),
    numlist(1, 3000, Long), Join =.. [app, Long, [end], Longer], call(Join), length(Longer, Length), print(Length), nl.
