\ The words for Forth programs. They are all that this file leaves in the search order.

\ The exit status is that of the worst start goal.
variable worst-status
:det $note_status/1  want-integer worst-status @ max worst-status ! true ;;
: start ( "name/arity" -- )
  open-scope parse-functor .name @ [functor] $start/1 make-term
  until-halt if status @ leave-from-file then ;
: checked-argument ( term n -- term' )
  swap want-callable swap  2dup 1- swap arguments nip u< 0= if -24 throw then  argument ;

begin-public

\ The end of this file uses these two.
: (PL-START) ( "name/arity" -- )  start ;
: (PL-FINISH) ( -- )  flush-output worst-status @ leave-from-file ;

\ Clauses by hand:  variables arity name :ASSERTZ ... ;ASSERT
: ATOM ( "name" -- )  >in @ token >atom swap >in ! constant ;
empty-list constant NIL
parse-atom . constant CONS
: :ASSERTZ ( variables arity atom -- )  begin-written ;
: ;ASSERT ( -- )  ]] unframe proceed ;; [[ ; immediate
: CONST ( atom -- )  ]] plain-const or-fail [[ ; immediate
: INTEGER ( n -- )  ]] plain-integer or-fail [[ ; immediate
: VAR ( n -- )  ]] plain-var or-fail [[ ; immediate
: FUNCTOR ( arity atom -- )  ]] plain-functor or-fail [[ ; immediate
: POP ( -- )  postpone plain-pop ; immediate
: ENTER ( -- )  postpone plain-enter ; immediate
: CALL ( arity atom -- )  call-and-continue, ; immediate
: RETURN ( -- )  ]] unframe proceed [[ ; immediate

\ Making terms.
: PL-ATOM ( c-addr u -- term )  >atom ;
: PL-INTEGER ( n -- term )  checked >int ;
: PL-VARIABLE ( -- term )  fresh ;
: PL-COMPOUND ( term1 .. termN N atom -- term )  want-atom swap functor-named make-term ;
: PL-LIST ( term1 .. termN N -- term )  empty-list swap 0 ?do make-list loop ;

\ Taking them apart.
: PL-VARIABLE? ( term -- flag )  deref ref? ;
: PL-INTEGER? ( term -- flag )  deref int? ;
: PL>INTEGER ( term -- n )  want-integer ;
\ The digits of an integer are in the buffer of #> , which the next conversion uses again.
: PL>TEXT ( term -- c-addr u )  deref dup int? swap atomic-text rot if >atom text then ;
: PL-FUNCTOR ( term -- arity atom )  want-callable functor-of dup .arity @ swap .name @ ;
: PL-ARG ( term n -- term' )  checked-argument ;
: PL-UNIFY ( term1 term2 -- flag )  unify ;
: PL-WRITE ( term -- )  open-scope [functor] $write_for_forth/1 make-term first-solution drop close-scope ;

\ Queries. PL-CLOSE undoes everything since PL-OPEN, and frees the terms made since then.
: PL-OPEN ( -- )  open-scope ;
: PL-QUERY ( goal -- flag )  first-solution ;
: PL-NEXT ( -- flag )  next-solution ;
: PL-CLOSE ( -- )  close-scope ;
prolog-error constant PL-ERROR
: PL-EXCEPTION ( -- term )  ball @ dup if load-term else drop empty-list then ;

\ For the words that builtin/1 runs.
: PL-PARAMETER ( n -- term )  clause-head @ ?dup 0= if empty-list then swap checked-argument ;
: $TRUE ( -- )  true outcome ! ;
: $FALSE ( -- )  false outcome ! ;
: (PL-LINE) ( "words" -- )  compile-line ; immediate
