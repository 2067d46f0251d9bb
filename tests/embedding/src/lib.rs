//! Tests of the interface for Rust programs, on Prolog that a build script has compiled.

#![cfg(test)]

mod conversion;
mod foreign;
mod limits;
mod queries;

use plc_runtime::{Engine, Out, Value, program};

fn engine() -> Engine {
    program!("rules").engine().unwrap()
}

fn seen(engine: &mut Engine) -> Vec<Value> {
    engine.query("seen", (Out,)).map(Result::unwrap).skip(2).collect()
}

fn atom(name: &str) -> Value {
    Value::Atom(name.into())
}
