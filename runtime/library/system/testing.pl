% The start goal of `plc test`.

'$run_tests_and_halt' :-
    (   run_tests
    ->  halt(0)
    ;   halt(1)
    ).
