\ Integer arithmetic. An integer is two bits narrower than a cell, so a sum cannot wrap unseen.

: overflow ( -- )  [atom] int_overflow evaluation-error ;
: checked ( n -- n )
  dup [ max-int 1+ ] literal + [ max-int 1+ 2* ] literal u< if exit then overflow ;
: times ( n1 n2 -- n )  m* over 0< <> if overflow then checked ;
: divisor ( n -- n )  dup 0= if [atom] zero_divisor evaluation-error then ;
: inexact ( -- )  [atom] float representation-error ;
: divided ( +n1 +n2 -- remainder quotient )  2dup / dup >r * - r> ;
: truncated ( n1 n2 -- remainder quotient )
  divisor 2dup or 0< if >r s>d r> sm/rem else divided then ;
: floored ( n1 n2 -- remainder quotient )
  divisor 2dup or 0< if >r s>d r> fm/mod else divided then ;
: power ( n1 n2 -- n )
  dup 0< if over abs 1 <> if swap divisor inexact then negate then
  1 >r begin dup 1 and if over r> times >r then 2/ dup while swap dup times swap repeat 2drop r> ;
: shifted ( n1 n2 -- n )
  begin dup 0< while over 1+ 2 u< if drop exit then 1+ swap 2/ swap repeat
  begin 2dup 0<> and while 1- swap 2* checked swap repeat drop ;

: :function ( "name/arity" -- )  parse-functor .function begin-step ;
:function +/2  + checked ;;
:function -/2  - checked ;;
:function */2  times ;;
:function //2  truncated swap if inexact then checked ;;
:function ///2  truncated nip checked ;;
:function rem/2  truncated drop ;;
:function div/2  floored nip checked ;;
:function mod/2  floored drop ;;
:function min/2  min ;;
:function max/2  max ;;
:function gcd/2  abs swap abs begin ?dup while tuck floored drop repeat checked ;;
:function ^/2  power ;;
:function **/2  power ;;
:function <</2  shifted ;;
:function >>/2  negate shifted ;;
:function /\/2  and ;;
:function \//2  or ;;
:function xor/2  xor ;;
:function \/1  invert ;;
:function -/1  negate checked ;;
:function +/1  ;;
:function abs/1  abs checked ;;
:function sign/1  0 order ;;
:function succ/1  1+ checked ;;
:function msb/1
  dup 1 < if >int [atom] not_less_than_one type-error then
  0 begin swap 2/ dup while swap 1+ repeat drop ;;
:function integer/1  ;;
:function truncate/1  ;;
:function round/1  ;;
:function ceiling/1  ;;
:function floor/1  ;;

\ The work stack holds, for each function that waits, its term and its first value or 0.
: function-of ( term -- xt )
  dup ref? if instantiation-error then
  functor-of dup .function @ ?dup if nip else indicator [atom] evaluable type-error then ;
: leftmost-value ( term -- n )
  begin deref dup int? 0= while
    dup list? if dup 2 argument empty-list = else false then
    0= if dup function-of drop  dup push-work 0 push-work then  1 argument
  repeat int> ;
: evaluate-term ( term -- n )
  top @ >r  leftmost-value
  begin top @ r@ <> while
    pop-work ?dup if int> swap pop-work function-of execute else
      pop-work dup functor-of .arity @ 1 = if function-of execute else
        dup push-work swap >int push-work  2 argument leftmost-value
      then
    then
  repeat r> drop ;
: value-of ( term -- n )  deref dup int? if int> else evaluate-term then ;

: a.var ( "variable" -- )  fetch, ]] dup int? if int> else value-of then [[ ; immediate
: a.int ( "n" -- )  parse-integer postpone literal ; immediate
: a.op ( "name/arity" -- )  parse-functor .function @ compile, ; immediate

:det is/2  value-of >int unify ;;
: values ( term1 term2 -- n1 n2 )  swap value-of swap value-of ;
:det </2  values < ;;
:det >/2  values > ;;
:det =</2  values > 0= ;;
:det >=/2  values < 0= ;;
:det =:=/2  values = ;;
:det =\=/2  values <> ;;
