\ The machine's loop, queries, exceptions, call/N and findall/3.

: steps ( xt -- )  begin execute execute execute execute again ;
: step-of ( functor -- xt )  .code @ ;

: drop-bag ( -- )  bag @ dup bag-top ! @ bag ! ;
: back-to-bag ( bag -- )  begin dup bag @ <> while drop-bag repeat drop ;

\ A catch saves: a variable that is bound while its goal is not running, a variable for the ball,
\ and the state of findall/3 and of captured output.
:noname  pop-choice ['] backtrack ; label-for catch-label
:control $catch/2
  bag @ 3 register !  capturing? @ 4 register !  catch-label 4 slots push-choice  proceed ;;
: catch? ( choice -- flag )  dup .resume @ catch-label = if saved @ deref ref? else drop false then ;
:det $leave_catch/1
  b @ catch? if dup deref b @ saved @ deref = if drop pop-choice true exit then then  empty-list unify ;;
:det throw/1  deref dup ref? if instantiation-error then throw-term ;;

: code>ball ( code -- )
  dup prolog-error = if drop exit then
  dup exhausted = if drop shortage 2@ >atom [functor] resource_error/1
  else >int [functor] forth_error/1 then  make-term as-error set-ball ;
: resume-catch ( code -- xt )
  pop-choice  3 register @ back-to-bag  4 register @ dup capturing? ! 0= if 0 buffered ! then
  code>ball  ball @ load-term 2 register @ deref bind  proceed ;
: unwind ( code -- xt )
  scratch top !  begin b @ catch? b @ barrier @ = or 0= while pop-choice repeat  restore-choice
  h @ heap-end h @ - 2/ + h-limit min to h-limit
  b @ barrier @ <> if resume-catch exit then
  2 register @ back-to-bag  false capturing? !  code>ball prolog-error throw ;

: run ( xt -- flag )
  begin
    barrier @ >r  ['] steps catch nip  r> barrier !
    dup halted = over leaving? or if throw then
    dup solved <> over failed <> and
  while unwind repeat solved = ;

\ A barrier saves the one before it and the state of findall/3.
:noname  solved throw ; label-for solved-label
:noname  failed throw ; label-for query-label
:noname  failed throw ; label-for scope-label
: push-barrier ( label -- )
  barrier @ 1 register !  bag @ 2 register !  2 slots push-choice  b @ barrier ! ;
: pop-barrier ( -- label )
  barrier @ b !  restore-choice  1 register @ barrier !  2 register @ back-to-bag
  b @ .resume @  pop-choice ;
: open-scope ( -- )  scope-label push-barrier ;
: close-scope ( -- )  begin barrier @ while pop-barrier scope-label = until then ;
: first-solution ( goal -- flag )
  query-label push-barrier  1 register !  solved-label cp !  [functor] call/1 step-of run ;
: next-solution ( -- flag )
  barrier @ dup if .resume @ query-label = then  dup if drop ['] backtrack run then ;

\ Calls the predicate whose arguments are in the registers. Stored clauses are interpreted.
: registers>term ( functor -- term )  open-term dup arguments slots registers rot rot cmove ;
: imported ( functor module -- functor' )  over swap entry ?dup if nip .meaning @ then ;
: defined? ( functor -- flag )  dup .code @ swap .stored @ or 0<> ;
: public-primitive? ( functor -- flag )
  dup .primitive @ 0<> over defined? 0= and  swap .name @ .text @ c@ [char] $ <> and ;
: run-primitive ( functor -- xt )
  >r r@ .arity @ 0 ?do i 1+ register @ loop  r> .primitive @ execute or-fail proceed ;
: dispatch ( functor -- xt )
  dup defined? 0= if [atom] user imported then  dup .code @ ?dup if nip exit then
  dup public-primitive? if run-primitive exit then
  registers>term 1 register !  [functor] $interpret/1 step-of ;
: unqualified ( goal -- module goal' )
  [atom] user swap  heap-slots 0 do
    want-callable dup functor-of [functor] :/2 <> if unloop exit then
    nip dup 1 argument want-atom swap 2 argument
  loop s" nesting" out-of ;
: spread ( goal extra -- functor )
  >r dup arguments dup r@ + #registers > if [atom] max_arity representation-error then
  2 register over 1+ register r@ slots move  slots registers swap cmove
  functor-of r> ?dup if over .arity @ + swap .name @ swap functor-named then ;
: control? ( functor -- flag )
  dup [functor] ,/2 = over [functor] ;/2 = or over [functor] ->/2 = or over [functor] *->/2 = or
  over [functor] \+/1 = or swap [functor] !/0 = or ;
: qualify-closure ( module functor -- module functor )
  dup .name @ [atom] call = over .arity @ and if
    over 1 register @ [functor] :/2 make-term 1 register !
  then ;
: call-with ( extra -- xt )
  h @ h-limit u> if dup 1+ collect then
  1 register @ unqualified rot spread
  dup control? if registers>term 2 register ! 1 register !  [functor] $call/2 step-of exit then
  over [atom] user = if nip else qualify-closure swap imported then  dispatch ;
:control call/1  0 call-with ;;
:control call/2  1 call-with ;;
:control call/3  2 call-with ;;
:control call/4  3 call-with ;;
:control call/5  4 call-with ;;
:control call/6  5 call-with ;;
:control call/7  6 call-with ;;
:control call/8  7 call-with ;;

\ Cut, for the interpreter.
:det $level/1  b @ choices - >int unify ;;
:det $cut/1  deref int> choices + b ! true ;;

: take-bag-room ( size -- addr )
  dup bags-end bag-top @ - u> if s" solutions" out-of then  bag-top @ swap bag-top +! ;
:det $new_bag/0  slot take-bag-room  bag @ over !  bag ! true ;;
:det $bag_add/1  lift-block dup /stored + take-bag-room put-block true ;;
:det $bag_close/2
  >r  fresh dup  bag @ slot+
  begin dup bag-top @ <> while
    tuck load-term empty-list make-list dup rot !  1- slot+  swap dup .block-size @ + /stored +
  repeat drop  r> swap !  drop-bag  @ unify ;;

\ The depth of the goal being traced, or 0.
variable trace-depth
:det $tracing/0  trace-depth @ 0<> ;;
:det $trace_depth/2  want-integer trace-depth @ swap trace-depth !  >int unify ;;

\ halt/1 leaves Forth, unless it is inside UNTIL-HALT.
variable status  variable halt-awaited?
:det halt/1  want-integer flush-output  halt-awaited? @ if status ! halted throw else leave-forth then ;;
: until-halt ( goal -- halted? )
  halt-awaited? @ >r  true halt-awaited? !  barrier @ >r
  ['] first-solution catch nip
  r> barrier !  close-scope  r> halt-awaited? !  false capturing? !
  dup halted = if drop true else throw false then ;
