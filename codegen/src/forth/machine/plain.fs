\ The seven plain instructions, for clauses written by hand. They decide at run time what the
\ compiler's words decide beforehand: they match, load arguments or copy, according to MODE.

0 constant match-mode  1 constant arg-mode  2 constant copy-mode
variable mode  variable arg-pointer

: start-arguments ( mode -- )  mode !  registers arg-pointer !  scratch top ! ;
: next-argument ( -- addr )  arg-pointer @  slot arg-pointer +! ;
: variable-slot ( n -- addr )  2 + slots e @ swap - ;
: new-variables ( n -- )  dup need  0 ?do new-var i 1+ variable-slot ! loop ;

: plain-term ( term -- flag )
  next-argument  mode @ match-mode = if @ unify else ! true then ;
: plain-const ( atom | n -- flag )  dup 256 u< if >int then plain-term ;
: plain-integer ( n -- flag )  checked >int plain-term ;
: plain-var ( n -- flag )  variable-slot @ plain-term ;

: enter-structure ( term mode -- true )
  arg-pointer @ push-work  mode @ push-work  mode !  arguments drop arg-pointer !  true ;
: plain-functor ( arity atom -- flag )
  swap functor-named  next-argument
  mode @ match-mode <> if swap open-term tuck swap ! mode @ enter-structure exit then
  @ deref dup ref? if swap open-term tuck swap bind copy-mode enter-structure exit then
  tuck index-key = if match-mode enter-structure else drop false then ;
: plain-pop ( -- )  pop-work mode !  pop-work arg-pointer ! ;
: plain-enter ( -- )  arg-mode start-arguments ;
: plain-call ( arity atom -- xt )  swap functor-named dispatch ;

: call-and-continue, ( -- )
  slot record dup >r continue-at,  ]] plain-call ;; [[  r> begin-step  0 room, postpone plain-enter ;

: written-entry ( functor -- )
  dup >r .code begin-step  r@ .written postpone literal postpone @
  r> .arity @ slots postpone literal ]] try-chain ;; [[ ;
: begin-written ( variables arity atom -- xt colon-sys )
  swap functor-named >r
  r@ .written @ 0= if
    r@ static? r@ .stored @ or abort" this predicate is already defined in Prolog"  r@ written-entry
  then
  r@ .written begin dup @ while @ .rest repeat  0 new-link dup rot !
  r> .arity @ rot 2>r  .clause begin-step
  2r> swap room,  dup frame,  postpone literal ]] new-variables match-mode start-arguments [[ ;
