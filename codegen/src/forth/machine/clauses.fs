\ The instructions that the compiler emits. Each is a macro that takes its operand from the source:
\ x1 is a register, y1 a slot of the frame. h. words match, b. words build, a. words calculate.

variable this-clause  variable this-label
: begin-step ( label -- xt colon-sys )  this-label !  :noname ;
: ;; ( xt colon-sys -- )  postpone ;  this-label @ ! ; immediate

: parse-label ( "n" -- label )  this-clause @ parse-integer /entry slot+ entry-of /entry + ;
: label ( "n" -- )  parse-label begin-step ;
: jump ( "n" -- )  parse-label postpone literal ]] @ exit [[ ; immediate

\ A frame ends with its caller's frame and label. Its variables come before them.
: frame-slot, ( n -- )  ]] e @ [[ slots negate offset, ;
: place, ( "variable" -- )
  token over c@ >r 1 /string small
  r> [char] x = if register postpone literal else 2 + frame-slot, then ;
: fetch, ( "variable" -- )  place, postpone @ ;
: store, ( "variable" -- )  place, postpone ! ;

: frame, ( n -- )
  frames-top, 2 + slots offset,  postpone dup frames-end postpone literal
  ]] u> if out-of-frames then  e @ swap e ! [[ 1 frame-slot, ]] ! cp @ [[ 2 frame-slot, postpone ! ;
: frame ( "n" -- )  parse-integer frame, ; immediate
: unframe ( -- )  2 frame-slot, ]] @ cp ! [[ 1 frame-slot, ]] @ e ! [[ ; immediate
: room, ( arity -- )  >r ]] h @ h-limit u> if [[ r> postpone literal ]] collect then [[ ;
: room ( "arity" -- )  parse-integer room, ; immediate

\ Matching keeps each open structure on the data stack, and a failure must drop them.
variable matching  variable match-offset
: fail, ( n -- )  matching @ + 0 ?do postpone drop loop  ['] backtrack postpone literal postpone exit ;
: or-fail ( -- ) ( flag -- )  ]] 0= if [[ 0 fail, postpone then ; immediate
: b.fail ( -- )  0 fail, ; immediate

\ Building keeps the start of the new term on the data stack. All offsets are known beforehand.
variable building  variable build-offset  variable built
: built, ( -- )
  building @ if postpone over build-offset @ offset, postpone !  slot build-offset +! then ;
: constant, ( term -- )  postpone literal built, ;
: b.const ( "name" -- )  parse-atom constant, ; immediate
: b.string ( "text" -- )  parse-string constant, ; immediate
: b.int ( "n" -- )  parse-integer >int constant, ; immediate
: b.nil ( -- )  empty-list constant, ; immediate
: b.var ( "variable" -- )  fetch, built, ; immediate
: unbound, ( -- )
  building @ if
    postpone dup build-offset @ offset, ]] dup dup ! [[  slot build-offset +!
  else postpone new-var then ;
: b.first.var ( "variable" -- )  unbound, building @ 0= if postpone dup then store, ; immediate
: b.void ( -- )  unbound, building @ if postpone drop then ; immediate

\ The work stack remembers the tag of the outermost term, and the offset to go on from in the others.
: link, ( tag -- )  postpone dup built @ + offset, built, ;
: enter-term, ( tag -- )
  building @ if link, build-offset @ else ]] h @ [[ 0 built ! then  push-work  1 building +! ;
: claim ( n -- )  built @ build-offset !  slots built +! ;
: header, ( functor -- )  dup .arity @ 1+ claim constant, ;
: b.list ( -- )  1 enter-term, 2 claim ; immediate
: b.functor ( "name/arity" -- )  2 enter-term, parse-functor header, ; immediate
: b.last.list ( -- )  1 link, 2 claim ; immediate
: b.last.functor ( "name/arity" -- )  2 link, parse-functor header, ; immediate
: b.pop ( -- )
  -1 building +!  pop-work  building @ if build-offset ! exit then
  postpone dup built @ offset, ]] h ! [[ offset, ; immediate

\ Outside a structure, a head word matches the term that ARG or a body word has left.
: arg ( "register" -- )  fetch, ; immediate
: subject, ( -- )
  matching @ if postpone dup match-offset @ offset, postpone @  slot match-offset +! then ;
: match-constant ( term constant -- flag )
  swap inline deref, dup ref? if inline bind, true else = then ;
: match-constant, ( term -- )  subject, postpone literal ]] match-constant or-fail [[ ;
: h.const ( "name" -- )  parse-atom match-constant, ; immediate
: h.string ( "text" -- )  parse-string match-constant, ; immediate
: h.int ( "n" -- )  parse-integer >int match-constant, ; immediate
: h.nil ( -- )  empty-list match-constant, ; immediate
: h.var ( "variable" -- )  subject, fetch, ]] unify or-fail [[ ; immediate
\ Fetching the tail of a list uses the list up, which saves h.copy from dropping it.
variable used-up  false used-up !
: h.first.var ( "variable" -- )
  matching @ 0<> match-offset @ slot 1- = and dup used-up !
  if match-offset @ offset, postpone @ else subject, then  store, ; immediate
: h.void ( -- )  matching @ if slot match-offset +! else postpone drop then ; immediate

\ h.any <body words> h.unify
: h.any ( -- )  subject, ; immediate
: h.unify ( -- )  ]] unify or-fail [[ ; immediate

\ h.list <head words> h.copy <body words> h.pop: the body words serve an unbound variable.
: enter-match ( offset wrong-tag -- dest orig )
  2>r subject, ]] begin dup 3 and if dup [[ r> postpone literal ]] and if [[ 1 fail, postpone then
  match-offset @ push-work  r> match-offset ! ;
: h.list ( -- dest orig )  -1 2 enter-match  1 matching +! ; immediate
: h.functor ( "name/arity" -- dest orig )
  slot 2 - 1 enter-match  ]] dup .functor @ [[ parse-functor postpone literal
  ]] <> if [[ 1 fail, postpone then  1 matching +! ; immediate
: h.copy ( dest orig -- orig' )
  -1 matching +!  pop-work match-offset !  used-up @ 0= if postpone drop then  false used-up !
  postpone else swap-branches ]] dup @ tuck = until [[ ; immediate
: h.pop ( orig -- )  postpone swap bind, postpone then ; immediate

\ Calls. The arguments go from the data stack to the registers, but for those already in place.
#registers slots record constant in-place
: kept ( n -- addr )  1- slots in-place + ;
: b.keep ( "n" -- )  true parse-integer kept ! ; immediate
: arguments, ( n -- )
  begin dup while
    dup kept @ if false over kept ! else dup register postpone literal postpone ! then
  1- repeat drop ;
: go, ( functor -- )  .code postpone literal ]] @ exit [[ ;
: continue-at, ( label -- )  postpone literal ]] cp ! [[ ;
: last.call ( "name/arity" -- )  parse-functor dup .arity @ arguments, go, ; immediate
: b.call ( "name/arity" "label" -- )
  parse-functor dup .arity @ arguments,  parse-label continue-at, go, ; immediate
: proceed ( -- )  ]] cp @ @ exit [[ ; immediate

\ A primitive leaves a flag, and does not end the step.
: det ( "name/arity" -- )  parse-functor .primitive @ compile, ; immediate
: :det ( "name/arity" -- )  parse-functor .primitive begin-step ;
: :control ( "name/arity" -- )  parse-functor .code begin-step ;

\ Cut and branches.
variable cuts?
: get.level ( "variable" -- )  true cuts? !  ]] b0 @ [[ store, ; immediate
: neck.cut ( -- )  true cuts? !  ]] b0 @ b ! [[ ; immediate
: b.cut ( "variable" -- )  fetch, ]] b ! [[ ; immediate
: b.or ( "label" -- )  parse-label postpone literal ]] 0 push-choice [[ ; immediate
: b.mark ( "variable" -- )  ]] b @ [[ store, ; immediate
: b.else ( -- )  postpone pop-choice ; immediate
: b.then ( "variable" -- )  fetch, ]] .previous @ b ! [[ ; immediate
: b.soft.then ( "variable" -- )  postpone no-alternative fetch, ]] .resume ! [[ ; immediate
