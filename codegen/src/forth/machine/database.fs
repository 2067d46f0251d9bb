\ Stored clauses: terms, with a logical update view and a hash index on the first argument.

\ A clause is in two lists: its predicate's, and that of the bucket for its key. Each list has a
\ first and a last, and each clause a next and a previous for each list.
2 slots field .in-bucket slot+
  field .owner field .key field .born field .died field .next-erased field .term
constant /clause
#buckets 2* slots record constant clause-buckets
variable generation

: key-list ( functor key -- list )  mix 2* slots clause-buckets + ;
: other-side ( side -- side' )  slot swap - ;

\ SIDE is 0 to add at the front and SLOT to add at the back. LINKS is the offset of the links.
variable links
: link ( clause side -- addr )  + links @ + ;
: insert ( clause list side -- )
  >r 2dup r@ + @ 2dup swap r@ link !
  ?dup if r@ other-side link else over r@ other-side + then !  r> + ! ;
: bypass ( clause list side -- )
  >r over r@ link @  rot r@ other-side link @ ?dup if rot drop r> link else swap r> + then ! ;
: unlink ( clause list -- )  2dup 0 bypass slot bypass ;
: order-list ( clause -- clause list )  0 links !  dup .owner @ .first ;
: bucket-list ( clause -- clause list )  [ 0 ] literal .in-bucket links !  dup .owner @ over .key @ key-list ;
: unkeyed+! ( clause n -- )  over .key @ if 2drop else swap .owner @ .unkeyed +! then ;

: head-key ( head -- key )  dup compound? if 1 argument index-key else drop 0 then ;

\ A choice point that walks clauses saves the head, the body, the reference, and then these.
: cursor ( -- addr )  [ 4 register ] literal ;
: walk-generation ( -- addr )  [ 5 register ] literal ;
: walk-links ( -- addr )  [ 6 register ] literal ;
: walk-key ( -- addr )  [ 7 register ] literal ;
: walk-owner ( -- addr )  [ 8 register ] literal ;
0 label-for walk-label

\ An erased clause is freed once no choice point walks its predicate. READER is the oldest that did.
: being-read? ( functor -- flag )
  dup .reader @ dup 0= over b @ u> or if 2drop false exit then
  dup .resume @ walk-label = swap saved [ 7 slots ] literal + @ rot = and ;
: reclaim ( functor -- )
  dup being-read? if drop exit then
  .erased dup @ 0 rot ! begin ?dup while
    dup order-list unlink  dup bucket-list unlink  dup -1 unkeyed+!
    dup .term @ free drop  dup .next-erased @ swap free drop
  repeat ;

: add-clause ( clause-term side -- )
  >r dup store-term  /clause allocate if s" memory" out-of then  dup /clause erase  tuck .term !
  swap 1 argument  2dup functor-of swap .owner !  head-key over .key !
  1 generation +!  generation @ over .born !  -1 over .died !  dup 1 unkeyed+!
  dup order-list r@ insert  bucket-list r> insert ;

: visible? ( clause -- flag )
  dup .key @ dup walk-key @ = swap 0= or walk-key @ 0= or 0= if drop false exit then
  dup .owner @ walk-owner @ =  swap walk-generation @ int> swap
  2dup .born @ u< 0= >r .died @ u< r> and and ;
: first-visible ( clause | 0 -- clause' | 0 )
  begin dup while dup visible? 0= while walk-links @ + @ repeat then ;

\ A reference is an address in two halves, so that it is an inert term whatever the cell size.
: >reference ( clause -- term )  dup 2 rshift >int swap 3 and >int make-list ;
: reference> ( term -- clause )  deref dup 1 argument 3 - swap 2 argument int> + ;
: unify-clause ( clause -- xt )
  h @ h-limit u> if 3 collect then
  dup .term @ load-term  dup 1 argument 1 register @ unify 0= if 2drop b.fail then
  2 argument 2 register @ unify 0= if drop b.fail then
  >reference 3 register @ unify or-fail proceed ;
: walk-from ( clause | 0 -- xt )
  dup 0= if drop b.fail then
  dup walk-links @ + @ first-visible ?dup if
    cursor !  walk-owner @ being-read?  walk-label [ 8 slots ] literal push-choice
    0= if b @ walk-owner @ .reader ! then
  then unify-clause ;
:noname  pop-choice cursor @ walk-from ; walk-label !

:control $clause/3
  1 register @ deref  dup head-key walk-key !  functor-of dup walk-owner !  dup reclaim
  generation @ >int walk-generation !
  dup .unkeyed @ 0= walk-key @ and if walk-key @ key-list [ 0 ] literal .in-bucket else .first 0 then
  walk-links !  @ first-visible walk-from ;;

: static? ( functor -- flag )  dup .stored @ static-clauses = over .code @ or swap .primitive @ or 0<> ;
: make-dynamic ( functor -- )
  dup .stored @ dynamic-clauses = if drop exit then
  dup static? over control? or if [atom] modify [atom] static_procedure permission-error then
  dynamic-clauses swap .stored ! ;
: assert-clause ( clause-term side -- true )
  >r deref dup 1 argument want-callable functor-of dup make-dynamic reclaim  r> add-clause true ;
:det $asserta/1  0 assert-clause ;;
:det $assertz/1  slot assert-clause ;;
:det $dynamic/1  want-callable functor-of make-dynamic true ;;
:det $erase/1
  reference> dup .died @ -1 = if
    1 generation +!  generation @ over .died !  dup .owner @ .erased 2dup @ swap .next-erased ! !
  else drop then true ;;
:det $definition/2
  swap want-callable functor-of dup .stored @ dynamic-clauses = if drop [atom] dynamic else
    dup .stored @ if drop [atom] facts else
      dup static? swap control? or if [atom] compiled else [atom] undefined then
    then
  then unify ;;

\ Heads for all the dynamic predicates.
:det $dynamic_predicates/1
  empty-list #buckets 0 do
    i slots buckets + begin @ ?dup while
      dup .key1 @ structure? if dup .stored @ dynamic-clauses = if
        dup indicator rot make-list swap
      then then
    repeat
  loop unify ;;

\ Clauses in this file that are data take no room in the dictionary. The words between STORE and
\ END-STORE fill the places that wait on the work stack, in prefix order.
: dynamic ( "name/arity" -- )  dynamic-clauses parse-functor .stored ! ;
: facts ( "name/arity" -- )  static-clauses parse-functor .stored ! ;
: fill-place ( term -- )  pop-work ! ;
: fill-functor ( functor -- )
  open-term dup fill-place  arguments begin dup while 1- 2dup slots + push-work repeat 2drop ;
: store ( "variables" -- variables place )
  h @  parse-integer 0 ?do fresh drop loop  fresh dup push-work  [functor] :-/2 fill-functor ;
: d.const ( "name" -- )  parse-atom fill-place ;
: d.string ( "text" -- )  parse-string fill-place ;
: d.int ( "n" -- )  parse-integer >int fill-place ;
: d.var ( variables place "n" -- variables place )  over parse-integer 1- slots + fill-place ;
: d.functor ( "name/arity" -- )  parse-functor fill-functor ;
: end-store ( variables place -- )  @ slot add-clause  h ! ;
