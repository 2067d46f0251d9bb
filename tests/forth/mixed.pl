% Forth from Prolog, and Prolog from Forth.

:- forth('
variable total
: hypot2 ( a b -- c )  dup * swap dup * + ;
: half ( -- )  1 pl-parameter pl>integer dup 1 and if drop $false else 2/ pl-integer 2 pl-parameter pl-unify drop then ;
: goal ( term1 .. termN N c-addr u -- goal )  pl-atom pl-compound ;
: children ( -- )
  pl-open  pl-variable >r  s" ann" pl-atom r@ 2 s" parent" goal pl-query
  begin while  r@ pl>text type space  pl-next repeat  r> drop  pl-close cr ;
: reversed ( -- )
  pl-open  pl-variable >r  1 pl-integer s" a b" pl-atom 2 pl-list r@ 2 s" backwards" goal pl-query drop
  r@ pl-write space  r> 2 pl-arg pl-functor pl>text type . pl-close cr ;
: raise ( -- )  pl-open  s" oops" pl-atom 1 s" throw" goal pl-query drop ;
: caught ( -- )  [\'] raise catch pl-error = if pl-exception pl-write then  pl-close cr ;
').

:- forth_predicate('hypot2', hypot2(+, +, -)).
:- forth_predicate('/mod', divide(+, +, -, -)).
:- forth_predicate('total @', total(-)).
:- forth_predicate('total +!', add(+)).
:- forth_predicate(max, plus(+, +, -)).

parent(ann, bob).
parent(bob, cy).
parent(ann, di) :- numlist(1, 5000, _).

backwards(List, Reversed) :- reverse(List, Reversed).

half(_Whole, _Half) :- builtin(half).

show(Template, Goal) :-
    catch(findall(Template, Goal, Answers), Ball, ( Ball = error(Answers, _) -> true ; Answers = Ball )),
    print(Answers), nl.

:- forth(children).

main :-
    forth('0 total ! \\ a comment
           ." inline " 6 7 * . cr'),
    show(X, hypot2(3, 4, X)), show(yes, hypot2(3, 4, 26)), show(Q-R, divide(17, 5, R, Q)),
    forall(between(1, 4, N), add(N)), show(X, total(X)), show(X, plus(3, 9, X)),
    show(X, ( member(N, [6, 7, 8]), half(N, X) )),
    Kept = kept([1, 2]), forth(children), forth(reversed), forth(caught), print(Kept), nl,
    show(x, forth(raise)), show(x, add(one)), show(x, add(_)), show(x, forth('77 throw')),
    show(x, forth('1 no-such-word')),
    atom_concat('1 ', '2', Unbalanced), show(x, forth(Unbalanced)).
