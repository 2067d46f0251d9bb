\ Raising errors.

variable ball
: set-ball ( term -- )  store-term  ball @ ?dup if free drop then  ball ! ;
: as-error ( formal -- term )  fresh [functor] error/2 make-term ;
: throw-term ( term -- )  set-ball prolog-error throw ;
: raise ( formal -- )  as-error throw-term ;

: instantiation-error ( -- )  [atom] instantiation_error raise ;
: type-error ( term type -- )
  swap deref dup ref? if instantiation-error then [functor] type_error/2 make-term raise ;
: evaluation-error ( atom -- )  [functor] evaluation_error/1 make-term raise ;
: representation-error ( atom -- )  [functor] representation_error/1 make-term raise ;
: permission-error ( functor action kind -- )
  rot indicator [functor] permission_error/3 make-term raise ;

: want-integer ( term -- n )  deref dup int? 0= if [atom] integer type-error then int> ;
: want-atom ( term -- atom )  deref dup atom? 0= if [atom] atom type-error then ;
: want-text ( term -- atom )  deref dup text? 0= if [atom] atom type-error then ;
: want-callable ( term -- term' )  deref dup callable? 0= if [atom] callable type-error then ;
