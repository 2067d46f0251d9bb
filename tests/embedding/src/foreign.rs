use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use plc_runtime::{Error, Out, Value};

use crate::{atom, engine};

#[test]
fn compiled_code_calls_a_closure() {
    let mut engine = engine();
    engine
        .define("double", 2, |call| call.get::<i64>(0).and_then(|number| call.unify(1, 2 * number)))
        .unwrap();
    assert_eq!(engine.once("doubles", ([1, 2, 3], Out)), Ok(Some(vec![2, 4, 6])));
    assert_eq!(engine.holds("double", (1, 3)), Ok(false));
    assert!(engine.holds("double", ("one", 2)).unwrap_err().to_string().contains("i64"));
    assert!(engine.holds("double", (Out, 2)).unwrap_err().to_string().contains("instantiated"));
    assert!(engine.define("fib", 2, |_| Ok(true)).is_err());
}

#[test]
fn a_generator_is_dropped_when_it_is_cut_or_exhausted() {
    let (mut engine, owner) = (engine(), Arc::new(()));
    let shared = owner.clone();
    let generator = move |call: &mut plc_runtime::Call| {
        let (held, limit): (_, i64) = (shared.clone(), call.get(0)?);
        Ok((1..=limit).map(move |number| {
            if Arc::strong_count(&held) > 0 && number == 9 {
                Err(Error::throw(atom("nine")))
            } else {
                Ok((Out, number))
            }
        }))
    };
    engine.define_many("upto", 2, generator).unwrap();
    assert_eq!(engine.query("even_upto", (7, Out)).collect::<Result<Vec<i64>, _>>(), Ok(vec![2, 4, 6]));
    assert!(
        matches!(engine.query::<i64>("even_upto", (20, Out)).last(), Some(Err(Error::Thrown { ball, .. })) if ball == atom("nine"))
    );
    let mut query = engine.query("first_upto", (5, Out));
    assert_eq!((query.next(), Arc::strong_count(&owner)), (Some(Ok(1)), 2));
}

#[test]
fn rust_and_prolog_call_each_other_in_turn() {
    let mut engine = engine();
    let factorial = |call: &mut plc_runtime::Call| {
        let number: u64 = call.get(0)?;
        call.holds("garbage_collect", ())?;
        let below = if number == 0 { Some(1) } else { call.once::<u64>("factorial", (number - 1, Out))? };
        call.unify(1, below.map_or(0, |below| below * number.max(1)))
    };
    engine.define("factorial", 2, factorial).unwrap();
    assert_eq!(engine.once("factorial", (20, Out)), Ok(Some(2_432_902_008_176_640_000u64)));
}

#[test]
fn prolog_catches_errors_but_not_panics() {
    let mut engine = engine();
    engine.define("risky", 0, |_| Err(Error::throw(Value::Int(7)))).unwrap();
    assert_eq!(engine.once("survives", (Out,)), Ok(Some(7)));

    let mut engine = crate::engine();
    engine.define("risky", 0, |_| std::panic::resume_unwind(Box::new("on purpose"))).unwrap();
    let payload = catch_unwind(AssertUnwindSafe(|| engine.holds("survives", (Out,)))).unwrap_err();
    assert_eq!(payload.downcast_ref(), Some(&"on purpose"));
    assert_eq!(engine.once("fib", (10, Out)), Ok(Some(55)));
}
