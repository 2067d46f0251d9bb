//! What a Rust host can do to an engine with relations.

use std::time::Duration;

use plc_runtime::{Error, Program};

const PROGRAM: &str = "
:- dynamic row/1.
:- table step/1.
step(N) :- member(N, [1, 2, 3]).
pairs :-
    abolish_all_tables,
    with_output_to(string(_), db_transaction((assertz(row(a)), step(_), retract(row(a))))).
busy :- repeat, pairs, fail.
stubborn :- db_transaction((assertz(row(a)), call_cleanup((repeat, fail), (repeat, fail)))).
halts :- with_output_to(string(_), db_transaction((assertz(row(a)), halt))).
is_intact :- db_transaction(\\+ row(_)), setof(N, step(N), [1, 2, 3]), write(seen).
";

#[test]
fn a_stopped_query_leaves_nothing_open() {
    let mut engine = Program::empty().builder().capture_output().build().unwrap();
    plc_relations::enable(&mut engine);
    engine.consult(PROGRAM).unwrap();
    assert_eq!(engine.holds("createdb", ("row", "n")), Ok(true));
    let endings =
        [("halts", Error::Halted(0), 1), ("stubborn", Error::OutOfTime, 1), ("busy", Error::OutOfTime, 300)];
    for (goal, ending, rounds) in endings {
        for round in 0..rounds {
            let limit = Duration::from_micros(3000 - 9 * round);
            engine.set_time_limit((ending == Error::OutOfTime).then_some(limit));
            assert_eq!(engine.holds(goal, ()).as_ref(), Err(&ending), "{goal}");
            engine.set_time_limit(None);
            assert_eq!(engine.holds("is_intact", ()), Ok(true), "{goal}");
            assert_eq!(engine.take_output(), "seen", "{goal}");
        }
    }
}
