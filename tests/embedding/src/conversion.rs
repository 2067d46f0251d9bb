use std::collections::BTreeMap;
use std::fmt::Debug;

use plc_runtime::{Error, Out, Value};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::{atom, engine};

#[derive(Serialize, Deserialize, PartialEq, Debug)]
enum Shape {
    Circle(i64),
    Rect { width: i64, height: i64 },
    UnitSquare,
}

#[derive(Serialize, Deserialize, PartialEq, Debug)]
struct HttpRequest {
    path: String,
    port: Option<u16>,
    shapes: Vec<Shape>,
}

#[track_caller]
fn assert_term<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T, text: &str) {
    let mut engine = engine();
    assert_eq!(engine.once("term_to_atom", (&value, Out)), Ok(Some(text.to_owned())));
    assert_eq!(engine.once("same", (&value, Out)), Ok(Some(value)));
}

#[test]
fn rust_values_are_the_documented_terms() {
    assert_term((i64::MIN, u64::MAX, -5i8), "[-9223372036854775808,18446744073709551615,-5]");
    assert_term(i128::MIN, "-170141183460469231731687303715884105728");
    assert_term((1.5, true, 'é', ()), "[1.5,true,é,[]]");
    assert_term(
        vec!["a b".to_owned(), "[]".into(), "true".into(), "X). halt(".into()],
        "['a b',[],true,'X). halt(']",
    );
    assert_term(vec![Some(Some(1)), Some(None), None], "[some(some(1)),some(none),none]");
    assert_term(BTreeMap::from([(1, vec![2]), (3, vec![])]), "[1-[2],3-[]]");
    let shapes = vec![Shape::Circle(1), Shape::Rect { width: 2, height: 3 }, Shape::UnitSquare];
    assert_term(
        HttpRequest { path: "/".into(), port: Some(80), shapes },
        "http_request(/,some(80),[circle(1),rect(2,3),unit_square])",
    );
}

#[test]
fn every_term_is_a_value() {
    let values = vec![
        Value::Int(i64::MAX),
        Value::BigInt("-123456789012345678901234567890".into()),
        Value::Rational("-1/3".into()),
        Value::String("text".into()),
        Value::List(Vec::new()),
        Value::Compound("Odd Name".into(), vec![atom("a"), Value::Float(0.5)]),
    ];
    assert_term(
        Value::List(values),
        "[9223372036854775807,-123456789012345678901234567890,-1r3,\"text\",[],'Odd Name'(a,0.5)]",
    );
    let shared = vec![Value::Var(0), Value::Var(1), Value::Var(0)];
    assert_eq!(engine().once("same", (&shared, Out)), Ok(Some(shared)));
    assert!(matches!(engine().holds("ground", (Value::Rational("1/0".into()),)), Err(Error::Conversion(_))));
}

#[test]
fn outputs_may_be_several_and_nested() {
    #[derive(Deserialize, PartialEq, Debug)]
    struct Split {
        front: Vec<u8>,
        last: u8,
    }
    let mut engine = engine();
    assert_eq!(engine.once("area", (Shape::Rect { width: 2, height: 3 }, Out)), Ok(Some(6)));
    assert_eq!(engine.once("append", (Out, [Out], [1, 2])), Ok(Some(Split { front: vec![1], last: 2 })));
    assert_eq!(engine.once("pairs_keys_values", (Out, ["k"], [1])), Ok(Some(vec![("k".to_owned(), 1)])));
}

#[test]
fn a_term_that_does_not_fit_is_an_error() {
    let mut engine = engine();
    let message = |result: Result<Option<_>, Error>| match result {
        Err(Error::Conversion(message)) => message,
        other => panic!("{:?}", other.map(|_: Option<()>| ())),
    };
    assert!(message(engine.once::<u8>("same", (300, Out)).map(|_| None)).contains("300"));
    assert!(
        message(engine.once::<Shape>("same", ("blob", Out)).map(|_| None))
            .contains("circle, rect, unit_square")
    );
    assert!(message(engine.once::<i64>("var", (Out,)).map(|_| None)).contains("expected a value"));
    engine.consult("cycle(X) :- X = f(X). ring(X) :- X = [a|X].").unwrap();
    assert!(message(engine.once::<Value>("cycle", (Out,)).map(|_| None)).contains("cyclic"));
    assert!(message(engine.once::<Vec<String>>("ring", (Out,)).map(|_| None)).contains("expected a list"));
    assert_eq!(engine.once::<Vec<u32>>("numlist", (1, 100_000, Out)).unwrap().unwrap().len(), 100_000);
}
