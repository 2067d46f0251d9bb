\ The host system. Everything that the Forth standard leaves to a system is in this section,
\ behind a test for the word that it needs.

decimal

\ pForth has a dictionary of 40 KB and no word lists. Give it room, and hide our words later.
[defined] code-limit [defined] headers-limit and [if]
  [undefined] dictionary-bytes [if] 64000000 constant dictionary-bytes [then]
  dictionary-bytes allocate throw  dup dp !  dictionary-bytes + code-limit !
  1000000 allocate throw  dup headers-ptr !  1000000 + headers-limit !
[then]

[defined] wordlist [if]
  get-current  wordlist constant prolog-words  wordlist constant prolog-machine
  get-order prolog-machine swap 1+ set-order definitions  constant user-words
  : begin-public ( -- )  prolog-words set-current ;
  : leave-machine ( -- )  get-order nip prolog-words swap set-order  user-words set-current ;
[else] [defined] private{ [if]
  private{
  : begin-public ( -- )  }private ;
  : leave-machine ( -- )  privatize ;
[else]
  : begin-public ;  : leave-machine ;
[then] [then]

\ Exchanges the two newest unresolved branches.
: swap-branches ( -- )  [defined] cs-roll [if] 1 cs-roll [else] 2swap [then] ;

: leave-forth ( status -- )
  [defined] (bye) [if] (bye) [else] [defined] bye-code [if] bye-code ! [else] drop [then] bye [then] ;

\ pForth reports a BYE inside a file as an error, but it leaves when the file ends.
: leave-from-file ( status -- )
  [defined] bye-code [if] bye-code !  begin refill 0= until  source nip >in !
  [else] leave-forth [then] ;

\ pForth's BYE is a THROW, which Prolog must let pass.
: leaving? ( code -- flag )  [defined] bye-code [if] -256 = [else] drop false [then] ;

: type-error-text ( c-addr u -- )
  [defined] stderr [if] stdout flush-file drop  stderr write-file drop [else] type [then] ;

: flush-output ( -- )
  [defined] stdout [if] stdout flush-file drop [then]  [defined] flushemit [if] flushemit [then] ;

\ Zero on a system with no clock.
: milliseconds ( -- u )  [defined] cputime [if] cputime d+ 1000 um/mod nip [else] 0 [then] ;

: command-argument ( n -- c-addr u true | false )
  [defined] argc [if] dup argc @ < if arg true exit then [then]  drop false ;

\ The next key, or -1 at the end of the input, which systems report in these three ways.
: next-key ( -- c )  key  dup 4 = over 255 = or if drop -1 then ;

\ As NEXT-KEY, but through the terminal's own line editing where that is possible.
variable byte-read
: next-byte ( -- c )
  [defined] stdin [if] byte-read 1 stdin read-file throw if byte-read c@ else -1 then
  [else] next-key [then] ;

[defined] block [if]
  : screen ( n -- c-addr )  block ;
[else]
  create screen-text 1024 chars allot
  : screen ( n -- c-addr )
    screen-text 1024 blank  s" blocks.fb" r/o open-file throw >r
    1024 um* r@ reposition-file throw  screen-text 1024 r@ read-file throw drop
    r> close-file throw  screen-text ;
[then]
