% The Forth model. The example under examples/forth has the branches, defining words and errors.

main :-
    forth_dialogue("overload index onto +
variable cells
: nth cells + ;
: add + ;
: offset ( n pfa -- pfa ) + ;
decompile nth decompile add decompile offset
: down begin 0 over < while
  dup . 1 - repeat drop ;
3 down decompile down
: grow begin dup 0= while 1 repeat ;
:i note 42 . ;i
: twice dup + ; immediate
: loud note 1 ;
: unbalanced twice ;
7 constant seven
seven ' dup execute * .
: liar ( n -- b ) 1 + ;
: simple 0 + 1 * dup - ;
unheard of
: dup 1 ;
: open if 1 ;
1 ( a comment ) b true .stack +
.stack bye 1 ."),
    forth_effects(": sign dup 0= if drop b false else 2 * then ;", sign, Effects),
    forall(member(Effect, Effects), ( numbervars(Effect, 0, _), print(Effect), nl )).
