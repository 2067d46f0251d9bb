% PROLOG, with the input in top_level.in and one screen of clauses.

:- forth_top_level.

compiled(yes).
compiled(also).

:- forth(': beep ." beep" cr ;  : odd? 1 pl-parameter pl>integer 1 and if $true else $false then ;').
:- forth('PROLOG ." back in Forth" cr').
:- forth('(pl-finish)').
