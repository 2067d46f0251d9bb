\ The Prolog top level. halt/0 comes back to Forth.
: PROLOG ( -- )
  cr 0 column !  true echo? !  open-scope [atom] $top_level until-halt drop  false echo? !
  0 trace-depth !  0 0 pending 2!  false closed? ! ;
