\ Terms. The low two bits are 0 for a reference, 1 for a list cell, 2 for a structure and 3 for an
\ integer. A structure starts with the address of its functor. An atom is a structure with no
\ arguments, outside the heap. Unbound variables refer to themselves and live only on the heap.

: ref? ( term -- flag )  ]] 3 and 0= [[ ; immediate
: list? ( term -- flag )  ]] 3 and 1 = [[ ; immediate
: structure? ( term -- flag )  ]] 3 and 2 = [[ ; immediate
: int? ( term -- flag )  ]] 3 and 3 = [[ ; immediate
: >int ( n -- term )  ]] 2 lshift 3 + [[ ; immediate
: int> ( term -- n )  ]] 2/ 2/ [[ ; immediate
: deref, ( -- )  ]] begin dup 3 and 0= while dup @ tuck = until then [[ ;
: deref ( term -- term' )  inline deref, ;
: new-var ( -- term )  h @ dup dup ! dup slot+ h ! ;
: fresh ( -- term )  1 need new-var ;

-1 3 rshift constant max-int
: fits? ( n -- flag )  [ max-int 1+ ] literal + [ max-int 1+ 2* ] literal u< ;

\ A functor is also the record of the predicate and of the arithmetic function with its name.
0 slot+ field .name field .arity     \ the keys of its entry
  field .code         \ the first step of a compiled predicate
  field .primitive    \ ( arguments -- flag )
  field .function     \ ( numbers -- n )
  field .stored       \ 0, or how its clauses are stored: one of the two constants below
  field .first field .last field .unkeyed field .erased field .reader
  field .written      \ the clauses written by hand
constant /functor
1 constant dynamic-clauses  2 constant static-clauses

: functor-named ( atom arity -- functor )  /functor entry-of ;

\ Offsets from the term of an atom. A string is an atom of another kind.
-2 field .functor field .next-atom field .text field .length field .string? field .forth
2 + constant /atom
#buckets slots record constant atom-buckets

: text ( atom -- c-addr u )  dup .text @ swap .length @ ;
: atom-bucket ( c-addr u -- addr )
  0 swap 0 ?do 31 * over i chars + c@ + loop nip 0 mix slots atom-buckets + ;
: new-atom ( c-addr u string? -- atom )
  /atom record 2 + >r  r@ .string? !  2dup keep-text r@ .length ! r@ .text !
  atom-bucket dup @ r@ .next-atom ! r@ swap !  r@ 0 functor-named r@ .functor !  r> ;
: intern ( c-addr u string? -- atom )
  >r 2dup atom-bucket @ begin dup while
    dup .string? @ r@ = if
      >r 2dup r@ text compare 0= if 2drop r> r> drop exit then r>
    then .next-atom @
  repeat drop r> new-atom ;
: >atom ( c-addr u -- atom )  false intern ;

\ Text that is being put together, from MARK on.
variable buffer  variable buffer-size  variable buffered
64 dup buffer-size ! chars allocate throw buffer !
: buffer, ( c -- )
  buffered @ buffer-size @ = if
    buffered @ heap-size u> if s" text" out-of then
    buffer @ buffered @ 2* chars resize throw buffer !  buffered @ buffer-size +!
  then  buffer @ buffered @ chars + c!  1 buffered +! ;
: unbuffer ( mark -- c-addr u )  buffer @ buffered @ 2 pick /string  rot buffered ! ;

\ In this file a name is one word. % and two hex digits stand for a byte, a last % for nothing,
\ and a last %+ joins the next word on.
: hex-digit ( c -- n )  dup [char] 9 > if 7 - then [char] 0 - ;
: unescape ( c-addr u -- more? )
  begin dup while
    over c@ [char] % <> if over c@ 1 else
      dup 3 < if nip 2 = exit then
      over char+ dup c@ hex-digit 16 * swap char+ c@ hex-digit + 3
    then swap buffer, /string
  repeat nip ;
: parse-text ( "name" -- c-addr u )  buffered @ begin token unescape 0= until unbuffer ;
: parse-atom ( "name" -- atom )  parse-text >atom ;
: parse-string ( "name" -- atom )  parse-text true intern ;
: small ( c-addr u -- n )
  number if dup fits? if exit then then  true abort" an integer is too large for this Forth" ;
: parse-integer ( "digits" -- n )  token small ;
: parse-functor ( "name/arity" -- functor )
  parse-text dup begin 1- 2 pick over chars + c@ [char] / = until
  >r 2dup r@ 1+ /string small nip swap r> >atom swap functor-named ;
: [atom] ( "name" -- )  parse-atom postpone literal ; immediate
: [functor] ( "name/arity" -- )  parse-functor postpone literal ; immediate

parse-atom [] constant empty-list
parse-functor ./2 constant list-functor

\ These take dereferenced terms.
: compound? ( term -- flag )  dup 1+ 2 and 0<> swap in-heap? and ;
: text? ( term -- flag )  dup structure? swap in-heap? 0= and ;
: atom? ( term -- flag )  dup text? if .string? @ 0= else drop false then ;
: callable? ( term -- flag )  dup compound? swap atom? or ;
: functor-of ( term -- functor )  dup 1 and if drop list-functor else .functor @ then ;
: arguments ( term -- addr n )
  dup 1 and if 1- 2 else dup [ slot 2 - ] literal + swap .functor @ .arity @ then ;
: argument ( term n -- term' )  1- slots swap arguments drop + @ deref ;

\ Terms with different keys do not unify. A variable has the key 0.
: index-key ( term -- key )  dup ref? if drop 0 else dup int? 0= if functor-of then then ;

\ A term whose arguments are still to be filled in.
: open-term ( functor -- term )
  dup .arity @ 0= if .name @ exit then
  dup list-functor = if drop 2 take-slots 1+ exit then
  dup .arity @ 1+ take-slots tuck ! 2 + ;
: make-term ( term1 .. termN functor -- term )
  open-term dup >r arguments begin dup while 1- rot >r 2dup slots + r> swap ! repeat 2drop r> ;
: make-list ( head tail -- term )  2 take-slots tuck slot+ ! tuck ! 1+ ;
: indicator ( functor -- term )  dup .name @ swap .arity @ >int [functor] //2 make-term ;
