//! Statuses, and what is known of an error.

use plc_runtime::{Error, Value};

/// A `plc_status`. A callback may return any number, so it is no `enum`.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[repr(transparent)]
pub(super) struct Status(pub i32);

impl Status {
    pub(super) const OK: Status = Status(0);
    pub(super) const NO: Status = Status(1);
    pub(super) const PAUSED: Status = Status(2);
    pub(super) const THROWN: Status = Status(-1);
    pub(super) const CONVERSION: Status = Status(-2);
    pub(super) const LOAD: Status = Status(-3);
    pub(super) const START: Status = Status(-4);
    pub(super) const HALTED: Status = Status(-5);
    pub(super) const CANCELLED: Status = Status(-6);
    pub(super) const OUT_OF_TIME: Status = Status(-7);
    pub(super) const STALE: Status = Status(-8);
    pub(super) const BUSY: Status = Status(-9);
    pub(super) const MISUSE: Status = Status(-10);
    pub(super) const INTERNAL: Status = Status(-11);

    pub(super) fn of(holds: bool) -> Status {
        if holds { Status::OK } else { Status::NO }
    }
}

pub(super) type Result<T> = std::result::Result<T, Failure>;

pub(super) struct Failure {
    pub status: Status,
    /// What Prolog gets, if a callback passes the failure on.
    pub error: Error,
}

impl Failure {
    pub(super) fn new(status: Status, message: impl std::fmt::Display) -> Failure {
        Failure { status, error: Error::other(message) }
    }

    pub(super) fn misuse(message: impl std::fmt::Display) -> Failure {
        Failure::new(Status::MISUSE, message)
    }

    /// A term that is not of the type `expected`.
    pub(super) fn mismatch(expected: &str, found: Value) -> Failure {
        let message = format!("expected {expected}, but found {}", described(&found));
        let formal = match found {
            Value::Var(_) => Value::Atom("instantiation_error".into()),
            _ => Value::Compound("type_error".into(), vec![Value::Atom(expected.into()), found]),
        };
        let ball = Value::Compound("error".into(), vec![formal, Value::Var(usize::MAX)]);
        Failure { status: Status::CONVERSION, error: Error::Thrown { ball, message } }
    }

    /// The ball, or the status of a halt.
    pub(super) fn term(&self) -> Option<Value> {
        match &self.error {
            Error::Thrown { ball, .. } if self.status == Status::THROWN => Some(ball.clone()),
            Error::Halted(status) => Some(Value::Int((*status).into())),
            _ => None,
        }
    }
}

fn described(value: &Value) -> &'static str {
    match value {
        Value::Var(_) => "a variable",
        Value::Int(_) => "an integer",
        Value::BigInt(_) => "an integer of more than 64 bits",
        Value::Rational(_) => "a rational",
        Value::Float(_) => "a float",
        Value::Atom(_) => "an atom",
        Value::String(_) => "a string",
        Value::List(_) => "a list",
        _ => "a compound term",
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        let status = match error {
            Error::Conversion(_) => Status::CONVERSION,
            Error::Load(_) => Status::LOAD,
            Error::Start(_) => Status::START,
            Error::Halted(_) => Status::HALTED,
            Error::Cancelled => Status::CANCELLED,
            Error::OutOfTime => Status::OUT_OF_TIME,
            _ => Status::THROWN,
        };
        Failure { status, error }
    }
}
