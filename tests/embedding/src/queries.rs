use plc_runtime::{Error, Out, Value, program};

use crate::{atom, engine, seen};

#[test]
fn directives_run_but_the_main_goal_does_not() {
    let names: Vec<String> = engine().query("seen", (Out,)).map(Result::unwrap).collect();
    assert_eq!(names, ["directive", "initialization"]);
}

#[test]
fn two_programs_live_in_one_binary() {
    let failure = program!("other").engine().err().unwrap();
    assert!(matches!(&failure, Error::Start(message) if message.contains("other.pl:2")), "{failure}");
    let mut other =
        program!("other").builder().prepare(|engine| engine.assert("configured", (1,))).build().unwrap();
    assert_eq!(other.once("colour", (Out,)), Ok(Some(atom("blue"))));
    assert_eq!(other.once("quotient", (Out,)), Ok(Some(Value::Float(3.0))));
    assert_eq!(engine().once("colour", (Out,)), Ok(Some(atom("red"))));
}

#[test]
fn solutions_are_computed_on_demand() {
    let mut engine = engine();
    drop(engine.query::<i64>("noted", (Out,)));
    assert_eq!(engine.query::<i64>("noted", (Out,)).nth(1), Some(Ok(2)));
    assert_eq!(seen(&mut engine), [Value::Int(1), Value::Int(2)]);
}

#[test]
fn dropping_a_query_cuts_it() {
    let mut engine = engine();
    assert_eq!(engine.query("guarded", (Out,)).next(), Some(Ok(atom("red"))));
    assert_eq!(seen(&mut engine), [atom("cleanup")]);
}

#[test]
fn errors_and_halts_end_only_the_query() {
    let mut engine = engine();
    let mut query = engine.query::<()>("no_such_predicate", ());
    assert!(query.next().unwrap().unwrap_err().to_string().contains("no_such_predicate/0"));
    assert!(query.next().is_none());
    drop(query);
    assert!(
        matches!(engine.holds("throw", ("ball",)), Err(Error::Thrown { ball, .. }) if ball == atom("ball"))
    );
    assert_eq!(engine.holds("halt", (3,)), Err(Error::Halted(3)));
    assert_eq!(engine.once("fib", (10, Out)), Ok(Some(55)));
}

#[test]
fn consulted_text_may_assign_and_constrain() {
    let mut engine = engine();
    let text =
        "bumped(M, N) :- new_counter(A), new_counter(B), setarg(1, A, 1), A = counter(M), B = counter(N).
                other_colour(X) :- dif(X, red), guarded(X).";
    engine.consult(text).unwrap();
    assert_eq!(engine.once("bumped", (Out, Out)), Ok(Some((1, 0))));
    assert_eq!(engine.once("other_colour", (Out,)), Ok(Some(atom("green"))));
}

#[test]
fn consulted_text_calls_compiled_code_and_can_replace_it() {
    let mut engine = engine();
    engine.consult("twice(N, F) :- fib(N, G), F is 2 * G.").unwrap();
    assert_eq!(engine.once("twice", (10, Out)), Ok(Some(110)));
    engine.consult("colour(blue).").unwrap();
    assert_eq!(engine.once("guarded", (Out,)), Ok(Some(atom("blue"))));
    assert!(matches!(engine.consult("ok.\nbad(."), Err(Error::Load(text)) if text.contains(":2:")));
    assert_eq!(engine.holds("ok", ()), Ok(true));
}

#[test]
fn consulted_coroutines_wake_in_compiled_predicates() {
    let mut engine = engine();
    engine.consult("wakes(R) :- freeze(X, R = woke), colour(X).").unwrap();
    assert_eq!(engine.once("wakes", (Out,)), Ok(Some(atom("woke"))));
    assert_eq!(engine.once("frozen", (Out,)), Ok(Some(atom("woke"))));
}

#[test]
fn engines_are_independent_and_move_between_threads() {
    let workers: Vec<_> = (0..4)
        .map(|number| {
            let mut engine = engine();
            engine.assert("seen", (number,)).unwrap();
            std::thread::spawn(move || (engine.once::<i64>("nested_sum", (300, Out)), engine))
        })
        .collect();
    for (number, worker) in (0..).zip(workers) {
        let (sum, mut engine) = worker.join().unwrap();
        assert_eq!((sum, seen(&mut engine)), (Ok(Some(45150)), vec![Value::Int(number)]));
    }
}

#[test]
fn a_leaked_query_does_not_break_the_engine() {
    let mut engine = engine();
    let mut query = engine.query::<String>("colour", (Out,));
    query.next();
    std::mem::forget(query);
    assert_eq!(engine.once("fib", (10, Out)), Ok(Some(55)));
}
