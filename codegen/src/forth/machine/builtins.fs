\ Primitives on terms, and on the host.

:det =/2  unify ;;
:det ==/2  order-terms 0= ;;
:det \==/2  order-terms 0<> ;;
:det @</2  order-terms 0< ;;
:det @>/2  order-terms 0> ;;
:det @=</2  order-terms 1 < ;;
:det @>=/2  order-terms -1 > ;;
:det compare/3
  order-terms dup if 0< if [atom] < else [atom] > then else drop [atom] = then unify ;;
:det \=/2  no-alternative 0 push-choice  unify 0=  restore-choice pop-choice ;;

:det var/1  deref ref? ;;
:det nonvar/1  deref 3 and 0<> ;;
:det integer/1  deref int? ;;
:det number/1  deref int? ;;
:det rational/1  deref int? ;;
:det float/1  drop false ;;
:det attvar/1  drop false ;;
:det atom/1  deref atom? ;;
:det string/1  deref dup text? swap atom? 0= and ;;
:det atomic/1  deref dup int? swap text? or ;;
:det compound/1  deref compound? ;;
:det callable/1  deref callable? ;;

\ A list longer than the heap is cyclic, and its end is a list cell.
: skip-list ( term -- n end )
  0 swap begin deref dup list? while over all-slots u< while 1- slot+ @ swap 1+ swap repeat then ;
:det is_list/1  skip-list nip empty-list = ;;
:det $skip_list/3  >r skip-list r> unify >r >int unify r> and ;;

: skeleton ( name arity -- term )
  dup 0< if >r [atom] not_less_than_zero r> >int [functor] domain_error/2 make-term raise then
  over dup int? swap text? or 0= if drop [atom] atomic type-error then
  dup 0= if drop exit then  dup need  swap dup atom? 0= if [atom] callable type-error then
  swap functor-named open-term dup arguments 0 do dup dup ! slot+ loop drop ;
:det functor/3
  rot deref dup ref? if >r want-integer swap deref swap skeleton r> unify exit then
  dup compound? if functor-of dup .name @ swap .arity @ else 0 then
  >int rot unify if unify else 2drop false then ;;
:det $arg/3
  >r deref dup compound? 0= if [atom] compound type-error then
  swap want-integer 2dup 1- swap arguments nip u< if argument r> unify else 2drop r> drop false then ;;
\ Enough for the counters of the library: a constant needs no copy to outlive backtracking.
:det $nb_setarg/3
  deref dup in-heap? over int? 0= and if [atom] compound representation-error then
  rot want-integer 1- rot want-callable arguments 2 pick u>
  if swap slots + ! true else 2drop drop false then ;;
:det copy_term/2  swap copy-block drop @ unify ;;
:det $variable_number/2  swap deref heap - slot / >int unify ;;

\ The arguments to visit are on the work stack. Each variable found is bound until the end.
: push-arguments ( term -- )  arguments swap push-work push-work ;
:det term_variables/2
  >r  tr @ swap  top @ walk-base !  h @ swap  deref begin
    dup ref? if dup trail, empty-list over !  empty-list make-list drop
    else dup compound? if push-arguments else drop then then
    begin top @ walk-base @ <> dup if top @ slot - @ 0= and then while [ -2 slots ] literal top +! repeat
  top @ walk-base @ <> while
    -1 top @ slot - +!  top @ [ 2 slots ] literal - take-argument
  repeat  swap untrail
  empty-list h @ begin 2 pick over <> while slot - tuck ! slot - dup 1+ swap repeat drop nip  r> unify ;;

:det $milliseconds/1  milliseconds >int unify ;;
:det $max_integer/1  max-int >int unify ;;
:det $command_argument/2  swap want-integer command-argument if >atom unify else drop false then ;;
