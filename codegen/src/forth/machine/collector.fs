\ A sliding garbage collector. It keeps the order of the heap, and leaves alone what is older than
\ the innermost query, so the terms that Forth holds do not move. Frames and choice points are
\ scanned whole: every slot of the heap is a term or a functor, so a stale pointer does no harm.

all-slots slot + 1 cells + chars allocate throw constant marks
variable bottom  variable used

: slot# ( addr -- n )  bottom @ - [ slot 8 = ] [if] 3 rshift [else] slot / [then] ;
: mark-of ( addr -- c-addr )  slot# chars marks + ;
: movable? ( x -- flag )  dup int? 0= swap bottom @ - used @ u< and ;

: mark-slot ( addr -- )
  dup h @ u< if dup mark-of dup c@ 0= if 1 swap c!  top @ tuck ! slot+ top ! exit then drop then drop ;
: functor? ( x -- flag )  dup ref? swap in-heap? 0= and ;
: mark-target ( x -- )
  dup movable? 0= if drop exit then
  dup -4 and dup mark-slot  swap 3 and
  dup 1 = if drop slot+ mark-slot exit then
  2 = if dup @ functor? if dup @ .arity @ 0 ?do slot+ dup mark-slot loop then then drop ;
: mark-root ( addr -- )  @ mark-target  begin top @ scratch <> while pop-work @ mark-target repeat ;

\ Once the marking is over, the work stack holds the new address of each marked slot.
: forward ( addr -- addr' )  bottom @ - scratch + ;
: relocate ( addr -- )
  dup @ dup movable? over h @ = or if dup -4 and forward @ swap 3 and + swap ! else 2drop then ;

: each-slot ( xt start end -- xt )  swap ?do i over execute slot +loop ;
: query-trail ( -- addr )  barrier @ .tr @ ;
: each-root ( arity xt -- )
  registers rot slots over + each-slot
  barrier @ .frames-top @ inline frames-top, each-slot
  barrier @ b @ dup .size @ + saved each-slot
  tr @ query-trail ?do i @ bottom @ u< if i @ over execute then slot +loop drop ;

\ Skips a cell of marks at a time where it can.
: each-marked ( xt -- )
  h @ slot# 0 ?do
    i chars marks + @ if
      i 1 cells + h @ slot# min i ?do i chars marks + c@ if i slots bottom @ + over execute then loop
    then
  [ 1 cells ] literal +loop drop ;

variable new-top
: assign-address ( addr -- )  new-top @ swap forward !  slot new-top +! ;
: slide ( addr -- )  dup relocate  dup @ swap forward @ ! ;

\ Drops the entries for dead variables, which a cut leaves behind.
: trailed? ( entry -- flag )  @ dup bottom @ u< if drop true else mark-of c@ 0<> then ;
: count-trailed ( start end -- size )  0 rot rot swap ?do i trailed? if slot+ then slot +loop ;
: sweep-trail ( -- )
  query-trail dup tr @ count-trailed +  tr @  b @
  begin dup barrier @ <> while
    >r r@ .tr @ tuck swap count-trailed rot swap - dup r@ .tr ! swap r> .previous @
  repeat drop 2drop
  query-trail tr @ over ?do i trailed? if i @ over ! dup relocate slot+ then slot +loop tr ! ;

: schedule-collection ( -- )
  h @ bottom @ -  inline frames-top, frames - +  b @ choices - +  2*
  [ heap-slots 16 / slots ] literal max  heap-end h @ - 2/ min  h @ + to h-limit ;

: collect ( arity -- )
  barrier @ .h @ bottom !  h @ bottom @ - used !  marks h @ slot# 1 cells + erase
  dup ['] mark-root each-root
  bottom @ new-top !  ['] assign-address each-marked  new-top @ h @ forward !
  ['] relocate each-root  sweep-trail  ['] slide each-marked  new-top @ h !
  schedule-collection  [ heap-slots 16 / ] literal need ;
