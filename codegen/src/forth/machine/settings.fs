\ A Prolog program, compiled by plc, with the machine that runs it.

\ The sizes of the stacks, in slots of one term. Change them here, or define the constants before
\ loading this file.
[undefined] heap-slots   [if] 8000000 constant heap-slots   [then]
[undefined] frame-slots  [if] 4000000 constant frame-slots  [then]
[undefined] choice-slots [if] 4000000 constant choice-slots [then]
