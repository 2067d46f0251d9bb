//! What can go wrong between Rust and Prolog.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use plc_ir::heap::HeapFull;

use super::Value;
use super::from_term::from_term;
use super::to_term::ToTerm;
use crate::core::error::Exception;
use crate::execution::hosting::Stop;
use crate::machine::Machine;

/// A result whose error is this crate's.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a query, or anything else asked of an engine, did not finish. The engine stays usable.
///
/// ```
/// use plc_runtime::{Error, Out, Program};
///
/// let mut engine = Program::empty().engine()?;
/// let error = engine.once::<usize>("atom_length", (Out, 3)).unwrap_err();
/// assert!(matches!(error, Error::Thrown { .. }));
/// assert!(error.to_string().contains("atom_length/2"));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, PartialEq, Debug)]
#[non_exhaustive]
pub enum Error {
    /// An exception that nothing caught. Running out of memory is one.
    Thrown {
        /// The term that was thrown.
        ball: Value,
        /// The same in words, on one line. The goal that raised it and its callers follow: see [`Error::place`].
        message: String,
    },
    /// A value and a term did not fit each other.
    Conversion(String),
    /// The errors in consulted text, as the compiler prints them.
    Load(String),
    /// The engine could not be made, or a directive of its program went wrong.
    Start(String),
    /// The query called `halt/1` with this status.
    Halted(i32),
    /// A [`Canceller`](crate::Canceller) stopped the query.
    Cancelled,
    /// The query used up its time limit.
    OutOfTime,
}

/// Where a goal is written.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Place {
    /// As it was named when it was loaded.
    pub file: String,
    /// Counted from one.
    pub line: usize,
    /// In characters, from one. It is known wherever the text of the clause is.
    pub column: Option<usize>,
}

impl Error {
    /// The place of the program's goal that raised the exception.
    ///
    /// ```
    /// use plc_runtime::Program;
    ///
    /// let mut engine = Program::empty().engine()?;
    /// engine.consult("price(Cents) :-\n    Euros is Cents / 100,\n    print(Euros).")?;
    /// let place = engine.holds("price", ("n/a",)).unwrap_err().place().unwrap();
    /// assert_eq!((place.line, place.column), (2, Some(5)));
    /// # Ok::<(), plc_runtime::Error>(())
    /// ```
    pub fn place(&self) -> Option<Place> {
        // The variant's fields are released, and a pattern that lists them all must go on compiling.
        let Error::Thrown { message, .. } = self else { return None };
        let mut lines = message.lines().rev().map(str::trim_start);
        let (after, place) = (lines.clone(), lines.find_map(|line| line.strip_prefix("--> "))?);
        let is_quoted = after.take_while(|line| !line.starts_with("--> ")).any(|line| line == "|");
        let (place, column) = if is_quoted { place.rsplit_once(':')? } else { (place, "") };
        let (file, line) = place.rsplit_once(':')?;
        Some(Place { file: file.to_owned(), line: line.parse().ok()?, column: column.parse().ok() })
    }

    /// The error with which a Rust predicate throws `ball`.
    ///
    /// ```
    /// use plc_runtime::{Error, Program, Value};
    ///
    /// let mut engine = Program::empty().engine()?;
    /// engine.define("risky", 0, |_| Err(Error::throw(Value::Atom("oops".into()))))?;
    /// assert!(engine.holds("catch", ("risky", "oops", true))?);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn throw(ball: Value) -> Error {
        Error::Thrown { message: format!("unhandled exception: {ball:?}"), ball }
    }

    /// The error with which a Rust predicate reports any other failure: it throws
    /// `error(system_error(Message), _)`.
    ///
    /// ```
    /// use plc_runtime::{Error, Out, Program};
    ///
    /// let mut engine = Program::empty().engine()?;
    /// engine.define("parse", 2, |call| {
    ///     let number: i64 = call.get::<String>(0)?.parse().map_err(Error::other)?;
    ///     call.unify(1, number)
    /// })?;
    /// assert!(engine.once::<i64>("parse", ("ten", Out)).unwrap_err().to_string().contains("invalid digit"));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn other(cause: impl fmt::Display) -> Error {
        Error::formal("system_error", vec![Value::String(cause.to_string())], cause.to_string())
    }

    /// `error(name(args...), _)`.
    pub(super) fn formal(name: &str, args: Vec<Value>, message: String) -> Error {
        let ball =
            Value::Compound("error".into(), vec![Value::Compound(name.into(), args), Value::Var(usize::MAX)]);
        Error::Thrown { ball, message }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Error::Thrown { message, .. }
            | Error::Conversion(message)
            | Error::Load(message)
            | Error::Start(message) => out.write_str(message),
            Error::Halted(status) => write!(out, "the query halted with status {status}"),
            Error::Cancelled => out.write_str("the query was cancelled"),
            Error::OutOfTime => out.write_str("the query ran out of time"),
        }
    }
}

impl std::error::Error for Error {}

impl serde::ser::Error for Error {
    fn custom<T: fmt::Display>(message: T) -> Error {
        Error::Conversion(message.to_string())
    }
}

impl serde::de::Error for Error {
    fn custom<T: fmt::Display>(message: T) -> Error {
        Error::Conversion(message.to_string())
    }
}

impl Machine {
    /// Runs Rust code that builds terms, for which a full heap is an error.
    pub(super) fn building<T>(&mut self, build: impl FnOnce(&mut Machine) -> Result<T>) -> Result<T> {
        catch_unwind(AssertUnwindSafe(|| build(self))).unwrap_or_else(|payload| {
            if !payload.is::<HeapFull>() {
                resume_unwind(payload);
            }
            Err(Error::formal(
                "resource_error",
                vec![Value::Atom("memory".into())],
                "not enough memory".into(),
            ))
        })
    }

    /// An exception, as the host sees it.
    pub(super) fn host_error(&mut self, exception: Exception) -> Error {
        let converted = self.building(|m| match m.ball_of(exception) {
            Ok(ball) => {
                let trace = m.take_trace_of(ball);
                let message =
                    format!("{}\n{}", m.describe_error(ball), m.describe_trace(&trace)).trim_end().to_owned();
                // A ball that is too large to convert is still an error worth reading.
                let ball = from_term(m, ball).unwrap_or_else(|_| Value::String(message.clone()));
                Ok(Error::Thrown { ball, message })
            }
            Err(exception) => Ok(match (&m.hosting.stop, exception) {
                (Some(Stop::OutOfTime), _) => Error::OutOfTime,
                (Some(Stop::OutOfMemory), _) => Error::formal(
                    "resource_error",
                    vec![Value::Atom("memory".into())],
                    "not enough memory".into(),
                ),
                (None, Exception::Halt(status)) => Error::Halted(status),
                _ => Error::Cancelled,
            }),
        });
        converted.unwrap_or_else(|error| error)
    }

    /// The error of a Rust predicate, as Prolog sees it.
    pub(super) fn exception_for(&mut self, error: Error) -> Exception {
        match error {
            Error::Thrown { ball, message } => match self.building(|m| ToTerm::new(m).term(&ball)) {
                Ok(ball) => Exception::Ball(ball),
                Err(_) => self.exception_for(Error::Conversion(message)),
            },
            Error::Halted(status) => Exception::Halt(status),
            Error::Cancelled => self.stop_query(Stop::Cancelled),
            Error::OutOfTime => self.stop_query(Stop::OutOfTime),
            Error::Conversion(message) | Error::Load(message) | Error::Start(message) => {
                let message = self.heap.string(&message);
                self.error("system_error", &[], &[message])
            }
        }
    }
}
