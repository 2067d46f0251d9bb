\ Output, input, and the text of atoms, which is UTF-8.

variable capturing?  variable column  variable last-byte
10 constant line-feed

: put-byte ( c -- )
  dup last-byte !
  dup line-feed = if 0 column ! else dup 192 and 128 <> if 1 column +! then then
  capturing? @ if buffer, else dup line-feed = if drop cr else emit then then ;
: put-text ( c-addr u -- )  0 ?do dup c@ put-byte char+ loop drop ;
: put-tail ( code bits -- code )  over swap rshift 63 and 128 or put-byte ;
: put-code ( code -- )
  dup 0< over 16 rshift 16 > or if [atom] character_code representation-error then
  dup 128 < if put-byte exit then
  dup 11 rshift 0= if dup 6 rshift 192 or put-byte else
    dup 16 rshift 0= if dup 12 rshift 224 or put-byte else dup 18 rshift 240 or put-byte 12 put-tail then
    6 put-tail
  then 0 put-tail drop ;
: atomic-text ( term -- c-addr u )
  deref dup int? if base @ >r decimal int> dup abs 0 <# #s rot sign #> r> base ! exit then
  dup text? 0= if [atom] atomic type-error then text ;

: first-code ( c-addr u -- c-addr' u' code )
  over c@ >r 1 /string  r@ 192 < if r> exit then
  r> dup 224 < if 31 else dup 240 < if 15 else 7 then then and >r
  begin dup while over c@ 192 and 128 = while over c@ 63 and r> 6 lshift or >r 1 /string repeat then r> ;
: text>codes ( c-addr u -- list )
  fresh dup >r >r
  begin dup while first-code >int empty-list make-list dup r> ! 1- slot+ >r repeat
  2drop empty-list r> ! r> @ ;

:det put_code/1  want-integer put-code true ;;
:det nl/0  line-feed put-byte true ;;
:det flush_output/0  flush-output true ;;
:det $put/1  atomic-text put-text true ;;
:det $intern/3  >r deref [atom] string = swap atomic-text rot intern r> unify ;;
:det $put_error/1  atomic-text type-error-text true ;;
:det $codes/2  swap atomic-text text>codes unify ;;
:det $column/1  column @ >int unify ;;

\ Writes a token, after a space if it would otherwise run into the one before.
: glue ( c -- kind )
  dup [char] 0 - 10 u< over 32 or [char] a - 26 u< or over [char] _ = or over 127 > or if drop 1 exit then
  dup [char] ' = if drop 2 exit then
  s" +-*/\^<>=~:.?@#&$" 0 do 2dup i chars + c@ = if 2drop 3 unloop exit then loop 2drop 0 ;
: runs-on? ( c-addr u -- flag )  if c@ glue dup last-byte @ glue = and 0<> else drop false then ;
:det $start_tokens/0  bl last-byte ! true ;;
:det $runs_on/1  atomic-text runs-on? ;;
:det $token/1  atomic-text 2dup runs-on? if bl put-byte then put-text true ;;

\ Output between these two goes into an atom or a string. Captures nest.
:det $capture/1
  buffered @ >int column @ >int capturing? @ >int last-byte @ >int
  [functor] capture/4 make-term unify
  true capturing? !  0 column ! ;;
:det $captured/3
  >r deref [atom] string = >r  deref dup 3 argument int> capturing? !  dup 2 argument int> column !
  dup 4 argument int> last-byte !  1 argument int> unbuffer r> intern r> unify ;;

\ Input comes from PENDING, and when that runs out from a line of the keyboard, unless it is closed.
2variable pending  variable closed?  variable echo?
0 0 pending 2!
variable typed

: echo-key ( c -- )  echo? @ if put-byte flush-output else drop then ;
: rub-out ( mark -- mark )
  dup buffered @ < if -1 buffered +!  8 echo-key bl echo-key 8 echo-key then ;
: type-line ( -- )
  flush-output  buffered @ begin
    echo? @ if next-key dup 13 = if drop line-feed then else next-byte then
    dup 8 = over 127 = or echo? @ and if drop rub-out false else
      dup 0< 0= if dup buffer, dup echo-key then  dup 0< swap line-feed = or
    then
  until
  typed @ ?dup if free drop then  unbuffer keep-text over typed !  pending 2! ;
: peek-input ( -- c-addr u code )
  pending @ 0= closed? @ 0= and if type-line then  pending 2@ dup if first-code else -1 then ;

:det $line_is_read/0  pending @ 0= ;;
:det peek_code/1  peek-input nip nip >int unify ;;
:det get_code/1  peek-input >r pending 2! r> >int unify ;;

\ Input between these two comes from a text.
:det $read_from/2
  pending 2@ >atom closed? @ >int [functor] input/2 make-term unify
  swap atomic-text >atom text pending 2!  true closed? ! ;;
:det $read_as_before/1  deref dup 1 argument text pending 2!  2 argument int> closed? ! true ;;

:det $put_screen/1
  want-integer screen 16 0 do dup i 64 * chars + 64 put-text line-feed put-byte loop drop true ;;
