\ Stacks and registers.

\ The heap keeps this many slots spare, so that a small clause needs only one check.
512 constant spare-slots
heap-slots spare-slots + reserve constant heap
heap heap-slots slots + constant heap-end
heap-slots spare-slots + constant all-slots
all-slots slots constant heap-size

\ A variable is on the trail at most once, so a trail as long as the heap cannot overflow.
all-slots reserve constant trail

frame-slots reserve constant frames
frames frame-slots slots + constant frames-end
choice-slots reserve constant choices
choices choice-slots slots + constant choices-end

\ The work stack of every walk over a term. None of them recurses on Forth's stacks.
all-slots 1+ reserve constant scratch
scratch all-slots 4 - slots + constant scratch-end

\ The solutions that findall/3 has gathered.
heap-slots reserve constant bags
bags heap-slots slots + constant bags-end

\ Arguments, then temporary variables.
256 constant #registers
#registers slots record constant registers
: register ( n -- addr )  1- slots registers + ;

variable h          heap h !            \ top of the heap
heap value h-limit                      \ where the next collection is due
variable tr         trail tr !          \ top of the trail
variable e          frames e !          \ end of the current frame
variable cp                             \ the label at which to continue
variable b          choices b !         \ newest choice point
variable b0                             \ newest choice point when this predicate was called
variable barrier                        \ the choice point under the innermost query
variable top        scratch top !       \ top of the work stack
variable bag-top    bags bag-top !      \ top of the solutions
variable bag                            \ the innermost bag, which starts with the one before it

\ A choice point: these fields, then the saved arguments.
0 field .h field .previous field .e field .cp field .tr field .frames-top field .resume field .size
constant /choice
: saved ( choice -- addr )  /choice + ;

:noname  choices /choice erase  frames choices .frames-top ! ; execute

\ Forth's THROW codes for leaving the machine's loop.
-4001 constant solved  -4002 constant failed  -4003 constant prolog-error  -4004 constant exhausted
-4005 constant halted

2variable shortage
: out-of ( c-addr u -- )  shortage 2!  exhausted throw ;
: out-of-heap ( -- )  s" heap" out-of ;
: out-of-frames ( -- )  s" frames" out-of ;

: need ( n -- )  heap-end h @ - slot / > if out-of-heap then ;
: take-slots ( n -- addr )  dup need  slots h @ tuck + h ! ;
: heap, ( x -- )  1 take-slots ! ;
: in-heap? ( x -- flag )  heap - heap-size u< ;

: push-work ( x -- )  top @ dup scratch-end u> if s" nesting" out-of then  tuck ! slot+ top ! ;
: pop-work ( -- x )  top @ slot - dup top ! @ ;

: trail, ( ref -- )  tr @ tuck ! slot+ tr ! ;
: bind, ( -- ) ( term ref -- )  ]] dup b @ .h @ u< if dup trail, then ! [[ ;
: bind ( term ref -- )  inline bind, ;
: untrail ( mark -- )
  tr @ over tr !  begin 2dup <> while slot - dup @ dup ! repeat 2drop ;

\ The first address that neither the current frame nor a choice point still needs.
: frames-top, ( -- ) ( -- addr )  ]] e @ b @ .frames-top @ 2dup u< if swap then drop [[ ;

: push-choice ( label size -- )
  b @ dup .size @ + [ /choice ] literal + >r
  dup r@ + [ choices-end /choice - ] literal u> if s" choice_points" out-of then
  dup r@ .size !  registers r@ [ /choice ] literal + rot cmove  r@ .resume !
  h @ r@ .h !  b @ r@ .previous !  e @ r@ .e !  cp @ r@ .cp !  tr @ r@ .tr !
  inline frames-top, r@ .frames-top !  r> b ! ;
: pop-choice ( -- )  b @ .previous @ b ! ;

: restore-choice ( -- )
  b @ >r  r@ .tr @ untrail  r@ .h @ h !  r@ .e @ e !  r@ .cp @ cp !
  r@ [ /choice ] literal + registers r> .size @ cmove ;

\ Prolog code is cut into steps ( -- xt ), each of which names the next. A label is a cell that
\ holds a step.
: backtrack ( -- xt )  restore-choice  b @ .resume @ @ ;
: label-for ( xt "name" -- )  create , ;
:noname  pop-choice ['] backtrack ; label-for no-alternative
