\ Calling Forth from Prolog. A text is compiled the first time that it runs, in the search order of
\ that moment, so its words may be defined anywhere before then.

variable unknown-word

\ The text interpreter's own error for an unknown word cannot be caught on every system.
: compile-number ( c-addr u -- )
  2dup number if nip nip postpone literal exit then
  over c@ [char] # - 5 u< over 1 > and if evaluate else >atom unknown-word ! then ;
: compile-line ( "words" -- )
  begin >in @ bl word dup c@ unknown-word @ 0= and while
    find ?dup if rot drop 0> if execute else compile, then else drop >in ! token compile-number then
  repeat 2drop ;
: line-length ( c-addr u -- u' )
  0 begin 2dup > while 2 pick over chars + c@ line-feed <> while 1+ repeat then nip nip ;

\ The words are private, so a public one takes each line to COMPILE-LINE.
: evaluate-line ( c-addr u -- )
  buffered @ >r  s" (pl-line) " 2 0 do 0 ?do dup c@ buffer, char+ loop drop loop
  r> unbuffer keep-text over >r evaluate r> free drop ;
: compile-text ( c-addr u -- xt )
  0 unknown-word !  2>r :noname
  begin r@ while
    2r@ 2dup line-length 2r> 2 pick 1+ over min /string 2>r nip evaluate-line
  repeat 2r> 2drop postpone ; ;
: text-xt ( term -- xt )
  want-text dup .forth @ 0= if
    dup text compile-text
    unknown-word @ if [atom] forth_word unknown-word @ [functor] existence_error/2 make-term raise then
    over .forth !
  then .forth @ ;

\ Runs the text with INPUTS cells of the stack, and checks that it leaves OUTPUTS.
: run-text ( i*x text inputs outputs -- j*x )
  swap - depth + 2 - >r  dup >r text-xt  b @ >r barrier @ >r  execute
  r> begin dup barrier @ <> while pop-barrier drop repeat drop  r> b !
  r> depth 1- r> <> if [functor] forth_stack_effect/1 make-term raise then drop ;

:det $forth/1  0 0 run-text true ;;

: each-input ( list -- n1 .. nN N )
  0 >r begin deref dup list? while dup 1 argument want-integer swap 2 argument r> 1+ >r repeat drop r> ;
:det $forth_word/4
  >r want-integer >r swap >r each-input r> swap r@ run-text
  r> empty-list swap 0 ?do swap checked >int swap make-list loop  r> unify ;;

\ builtin/1 gives the word the head of its clause, and the word gives an outcome.
variable clause-head  variable outcome
:det $builtin/2
  clause-head @ >r outcome @ >r  deref clause-head !  true outcome !  0 0 run-text
  outcome @  r> outcome ! r> clause-head ! ;;
