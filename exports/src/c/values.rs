//! Values that go in: C's plain data, checked and copied.

use std::ffi::c_char;

use plc_ir::Functor;
use plc_runtime::{Out, Value};
use serde::ser::{Serialize, SerializeTupleVariant, Serializer};

use super::failure::{Failure, Result, Status};
use super::pointers::{items, text};
use super::terms::{Term, kind};

/// As for terms that come out. It also ends the reading of a value that contains itself.
const MAX_DEPTH: usize = 256;

/// A `plc_value`.
#[repr(C)]
pub(super) struct RawValue {
    kind: i32,
    integer: i64,
    real: f64,
    text: *const c_char,
    length: usize,
    parts: *const RawValue,
    count: usize,
    term: Term,
}

/// A [`Value`] that may have an [`Out`] at any depth.
pub(super) enum Input {
    Out,
    Whole(Value),
    List(Vec<Input>),
    Compound(String, Vec<Input>),
}

impl Input {
    /// The arguments of a goal or a compound term.
    ///
    /// # Safety
    /// Unless it is null, `start` must point to `count` values whose own pointers are as the header says.
    pub(super) unsafe fn arguments(start: *const RawValue, count: usize, depth: usize) -> Result<Vec<Input>> {
        if count > Functor::MAX_ARITY {
            let message = format!("a term has at most {} arguments", Functor::MAX_ARITY);
            return Err(Failure::new(Status::CONVERSION, message));
        }
        // SAFETY: the caller promises the same.
        unsafe { Input::all(start, count, depth) }
    }

    /// # Safety
    /// As for [`Input::arguments`].
    unsafe fn all(start: *const RawValue, count: usize, depth: usize) -> Result<Vec<Input>> {
        // SAFETY: the caller vouches for the array.
        let values = unsafe { items(start, count) }?;
        let mut inputs = Vec::with_capacity(values.len());
        for value in values {
            // SAFETY: and for each value in it.
            inputs.push(unsafe { Input::read(value, depth) }?);
        }
        Ok(inputs)
    }

    /// # Safety
    /// The pointers that the kind of the value uses must be null, or as the header says.
    pub(super) unsafe fn read(raw: &RawValue, depth: usize) -> Result<Input> {
        if depth > MAX_DEPTH {
            let message = format!("a value is cyclic, or nested more than {MAX_DEPTH} deep");
            return Err(Failure::new(Status::CONVERSION, message));
        }
        // SAFETY: the caller vouches for it.
        let text = || unsafe { text(raw.text, Some(raw.length)) }.map(str::to_owned);
        Ok(Input::Whole(match raw.kind {
            kind::OUT => return Ok(Input::Out),
            // SAFETY: likewise.
            kind::LIST => return Ok(Input::List(unsafe { Input::all(raw.parts, raw.count, depth + 1) }?)),
            kind::COMPOUND => {
                // SAFETY: likewise.
                return Ok(Input::Compound(text()?, unsafe {
                    Input::arguments(raw.parts, raw.count, depth + 1)
                }?));
            }
            kind::VARIABLE => Value::Var(raw.integer as u32 as usize),
            kind::INTEGER => Value::Int(raw.integer),
            kind::BIG_INTEGER => Value::BigInt(text()?),
            kind::RATIONAL => Value::Rational(text()?),
            kind::FLOAT => Value::Float(raw.real),
            kind::ATOM => Value::Atom(text()?),
            kind::STRING => Value::String(text()?),
            kind::COPY => {
                let copy =
                    raw.term.engine.with(|host| host.read(raw.term, |terms, index| Ok(terms.value(index))));
                copy.map_err(|status| Failure::new(status, "the engine of a term to copy is gone or busy"))??
            }
            other => return Err(Failure::misuse(format!("{other} is no kind of value"))),
        }))
    }

    /// With a new variable for each [`Out`].
    pub(super) fn into_value(self) -> Value {
        let all = |parts: Vec<Input>| parts.into_iter().map(Input::into_value).collect();
        match self {
            Input::Out => Value::Var(usize::MAX),
            Input::Whole(value) => value,
            Input::List(parts) => Value::List(all(parts)),
            Input::Compound(name, parts) => Value::Compound(name, all(parts)),
        }
    }
}

impl Serialize for Input {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        match self {
            Input::Out => Out.serialize(serializer),
            Input::Whole(Value::Int(integer)) => serializer.serialize_i64(*integer),
            Input::Whole(value) => value.serialize(serializer),
            Input::List(parts) => parts.serialize(serializer),
            Input::Compound(name, parts) => {
                // This is the form of a `Value::Compound`.
                let mut compound = serializer.serialize_tuple_variant("plc::Value", 8, "Compound", 2)?;
                compound.serialize_field(name)?;
                compound.serialize_field(parts)?;
                compound.end()
            }
        }
    }
}
