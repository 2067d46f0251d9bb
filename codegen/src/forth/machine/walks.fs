\ Unification, comparison and copying. A cyclic term ends in a resource error.

variable walk-base

: descend ( term1 term2 -- )  arguments drop push-work  arguments swap push-work push-work ;
: take-argument ( addr -- term )  dup @ @  slot rot +!  deref ;
: next-pair ( -- term1 term2 true | false )
  begin top @ walk-base @ <> while
    top @ slot - dup @ if
      -1 over +!  slot - dup take-argument swap slot - take-argument true exit
    then  [ 2 slots ] literal - top !
  repeat false ;
: alike? ( term1 term2 -- flag )
  over 1+ over 1+ and 2 and if functor-of swap functor-of = else 2drop false then ;

\ Walks two terms in step, as far as the next subterms that differ at their root.
: difference ( term1 term2 -- term1' term2' true | false )
  begin
    2dup = if 2drop else 2dup alike? 0= if true exit then descend then
  next-pair 0= until false ;

\ Of two variables the younger is bound, so that it seldom needs the trail.
: bind-either ( term1 term2 -- flag )
  dup ref? if over ref? if 2dup u> if swap then then bind true exit then
  over ref? if swap bind true exit then  2drop false ;

: unify ( term1 term2 -- flag )
  inline deref, swap inline deref,  2dup = if 2drop true exit then
  2dup alike? 0= if bind-either exit then
  top @ walk-base !
  begin difference while
    bind-either 0= if walk-base @ top ! false exit then
  next-pair 0= until then true ;

: order ( n1 n2 -- -1|0|1 )  2dup > >r < r> - ;
\ COMPARE may take bytes as signed.
: order-texts ( c-addr1 u1 c-addr2 u2 -- -1|0|1 )
  rot swap 2dup order >r min 0 ?do
    over i chars + c@ over i chars + c@ order ?dup if nip nip unloop r> drop exit then
  loop 2drop r> ;
: rank ( term -- n )
  dup ref? if drop 0 exit then  dup int? if drop 1 exit then
  dup in-heap? if drop 4 else .string? @ if 2 else 3 then then ;
: order-roots ( term1 term2 -- -1|1 )
  over rank over rank order ?dup if nip nip exit then
  dup ref? if u< 1 or exit then  dup int? if order exit then
  functor-of swap functor-of swap  over .arity @ over .arity @ order ?dup if nip nip exit then
  >r .name @ text r> .name @ text order-texts ;
: order-terms ( term1 term2 -- -1|0|1 )
  deref swap deref swap  top @ walk-base !
  difference if order-roots else 0 then  walk-base @ top ! ;

\ A block is a copy of a term in consecutive slots, the term itself in the first.
: extent ( compound -- addr size )  dup -4 and swap arguments slots + over - ;
: copy-slot ( block addr -- )
  >r r@ @ dup in-heap? over int? 0= and 0= if 2drop r> drop exit then
  deref dup ref? if
    tuck u> if dup trail, r@ swap ! r@ then
  else nip dup compound? if
    dup extent dup slot / take-slots dup >r swap cmove  3 and r> +
  then then r> ! ;
: copy-block ( term -- block size )
  tr @ >r  h @ swap heap,
  dup begin dup h @ <> while 2dup copy-slot slot+ repeat
  over -  r> untrail ;

\ Away from the heap a block follows its size and its old address.
0 field .block-size field .old-address constant /stored
: lift-block ( term -- block size )  copy-block over h ! ;
: put-block ( block size addr -- )  2dup .block-size !  2 pick over .old-address !  /stored + swap cmove ;
: store-term ( term -- stored )
  lift-block dup /stored + allocate if s" memory" out-of then  dup >r put-block r> ;
: load-term ( stored -- term )
  >r r@ .block-size @ slot / take-slots  dup r@ .old-address @ - over r> /stored +
  begin over h @ <> while
    2dup @ dup [ heap ] literal - [ heap-size ] literal u< if dup int? 0= if 4 pick + then then
    swap !  slot+ swap slot+ swap
  repeat 2drop drop @ ;
