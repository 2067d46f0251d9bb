% The goals of at_halt/1 find no transaction, capture, time limit or table that halt/0 was inside.
% The program's own clean-up handlers still do not run.
:- initialization(main).
:- dynamic row/1, has_halted/0.
:- table step/1.

step(1).
step(2) :- ( has_halted -> true ; assertz(has_halted), halt ).

report :-
    sleep(0.7),
    db_transaction(assertz(row(later))),
    findall(Row, row(Row), Rows), setof(Step, step(Step), Steps),
    print(Rows-Steps), nl.

main :-
    createdb(row/1), at_halt(report),
    call_cleanup(with_output_to(string(_), db_transaction((assertz(row(half)), call_with_time_limit(0.5, step(_))))),
                 writeln(cleaned)).
