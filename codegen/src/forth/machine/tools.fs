\ Macros, records and a hash table.

: skip-while ( c-addr u blank? -- c-addr' u' )
  >r begin dup while over c@ bl > r@ <> while 1 /string repeat then r> drop ;

\ The next word of the source, from a later line if need be.
: token ( "name" -- c-addr u )
  begin source >in @ /string true skip-while dup 0= while
    2drop refill 0= abort" the source ends too soon"
  repeat
  over swap false skip-while  source nip swap - 1+ source nip min >in !  over - ;

: sign? ( c-addr u -- c-addr' u' flag )  over c@ [char] - = over 1 > and dup >r if 1 /string then r> ;

\ False for a number that does not fit a cell, too.
: number ( c-addr u -- n true | false )
  sign? >r  0 0 2swap >number nip or over 0< or if r> 2drop false exit then
  r> if negate then true ;

create postponed 48 chars allot
: postpone-name ( c-addr u -- )
  s" postpone " postponed swap cmove  tuck postponed 9 chars + swap cmove
  postponed swap 9 + evaluate ;

\ Postpones every word and number up to [[ .
: ]] ( "words" -- )
  begin token 2dup s" [[" compare while
    2dup number if nip nip postpone literal s" literal" then postpone-name
  repeat 2drop ; immediate

\ Runs a word that compiles code, in the middle of a definition.
: inline ( "name" -- )  ' execute ; immediate

\ A slot holds one term. It is a cell, widened if need be to leave two address bits for a tag.
1 cells 4 max constant slot
: slots ( n -- size )  slot * ;
: slot+ ( addr -- addr' )  [ slot ] literal + ;
: reserve ( n -- addr )  slots 3 + allocate throw 3 + -4 and ;
: record ( size -- addr )  dup slot / reserve tuck swap erase ;
: offset, ( n -- )
  case  0 of endof  1 of postpone 1+ endof  -1 of postpone 1- endof  [ 1 cells ] literal of postpone cell+ endof
    dup postpone literal postpone +
  endcase ;
: field ( offset "name" -- offset' )  create immediate dup , slot+  does> @ offset, ;
: keep-text ( c-addr u -- c-addr' u )  dup 1+ chars allocate throw swap 2dup 2>r cmove 2r> ;

\ Records found by a pair of keys.
: power-of-two ( u -- u' )  1 begin 2dup u> while 2* repeat nip ;
heap-slots 128 / power-of-two constant #buckets
#buckets slots record constant buckets
0 field .link field .key1 field .key2 constant /entry

: mix ( x1 x2 -- n )  swap 31 * + 2 rshift  dup 11 rshift xor [ #buckets 1- ] literal and ;
: bucket ( x1 x2 -- addr )  mix slots buckets + ;
: entry ( x1 x2 -- entry | 0 )
  2dup bucket begin @ dup while
    >r over r@ .key1 @ = over r@ .key2 @ = and r> swap
  until then nip nip ;
: new-entry ( x1 x2 size -- entry )
  record >r  2dup r@ .key2 ! r@ .key1 !  bucket dup @ r@ .link !  r@ swap !  r> ;
: entry-of ( x1 x2 size -- entry )  >r 2dup entry ?dup if nip nip r> drop else r> new-entry then ;
