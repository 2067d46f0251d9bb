\ Predicates: chains of clauses to try, chosen by the first argument.

\ A link of a chain is a label too.
0 field .step field .clause field .rest constant /link

: retry ( -- xt )
  b @ dup .previous @ b0 !  dup .resume @ tuck .rest @
  ?dup if swap .resume ! else .previous @ b ! then  .clause @ ;
: new-link ( xt -- link )  /link record  ['] retry over .step !  tuck .clause ! ;
: try-chain ( link size -- xt )
  over .rest @ ?dup if swap push-choice else drop then  .clause @ ;

\ predicate app/3   clause ... ;;   clause ... ;;
\ try 1 try 2 if-unbound   try 1 if-const []   try 2 if-functor ./2   end-predicate
\ The chain that is left at the end serves every other first argument.
variable this-predicate  variable #clauses
variable chain  variable chain-end  variable unbound-chain  variable list-chain
variable cases  variable #cases
/entry field .chain field .next-case constant /case

: take-chain ( -- link | 0 )  chain @  0 chain !  chain chain-end ! ;
: predicate ( "name/arity" -- )
  parse-functor this-predicate !  0 #clauses !  false cuts? !
  take-chain drop  0 unbound-chain !  0 list-chain !  0 cases !  0 #cases ! ;
: clause-label ( n -- label )  this-predicate @ 1+ swap /entry slot+ entry-of /entry + ;
: clause ( -- )  1 #clauses +!  #clauses @ clause-label dup this-clause ! begin-step ;
: extend-chain ( xt -- )  new-link dup chain-end @ !  .rest chain-end ! ;
: try ( "n" -- )  parse-integer clause-label @ extend-chain ;
: try-all ( -- )  #clauses @ 0 ?do i 1+ clause-label @ extend-chain loop ;

: if-unbound ( -- )  take-chain unbound-chain ! ;
: if-list ( -- )  take-chain list-chain ! ;
: if-key ( key -- )
  this-predicate @ swap /case new-entry  take-chain over .chain !
  cases @ over .next-case !  cases !  1 #cases +! ;
: if-functor ( "name/arity" -- )  parse-functor if-key ;
: if-const ( "name" -- )  parse-atom functor-of if-key ;
: if-string ( "text" -- )  parse-string functor-of if-key ;
: if-int ( "n" -- )  parse-integer >int if-key ;

: arguments-size ( -- size )  this-predicate @ .arity @ slots ;
: chain, ( link | 0 -- )
  dup 0= if fail, exit then
  dup .rest @ ?dup if postpone literal arguments-size postpone literal postpone push-choice then
  .clause @ compile, postpone exit ;
: when, ( link -- )  >r ]] if drop [[ r> chain, postpone then ;
: compared-cases, ( -- )
  postpone index-key  cases @ begin ?dup while
    postpone dup dup .key2 @ postpone literal postpone =  dup .chain @ when,  .next-case @
  repeat postpone drop ;
: hashed-cases, ( -- )
  postpone index-key this-predicate @ postpone literal  ]] swap entry ?dup if .chain @ [[
  arguments-size postpone literal ]] try-chain exit then [[ ;
: list-case, ( -- )  list-chain @ ?dup if ]] dup list? [[ when, then ;
: first-argument, ( -- )  registers postpone literal postpone @ ;
: switch, ( -- )
  list-chain @ if first-argument, ]] list? if [[ list-chain @ chain, postpone then then
  first-argument, deref, list-case,  ]] dup ref? [[ unbound-chain @ when,
  #cases @ 8 > if hashed-cases, else compared-cases, then ;
: end-predicate ( -- )
  this-predicate @ .code begin-step  cuts? @ if ]] b @ b0 ! [[ then
  unbound-chain @ if switch, then  take-chain chain,  postpone ;; ;

\ What a goal built at run time means in a module, where that is not the predicate of its name.
/entry field .meaning constant /import
: import ( "module" "name/arity" "name/arity" -- )
  parse-atom parse-functor swap /import new-entry  parse-functor swap .meaning ! ;
