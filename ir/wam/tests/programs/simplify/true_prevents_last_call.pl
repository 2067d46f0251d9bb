% A true after a call is kept, so this runaway recursion fills the stack and does not spin for ever.
deep :- nl, deep, true.

main :- deep.
