//! Comma-separated values as people save them, for `library(csv)` and `loaddb` alike.

mod formulas;
mod numbers;
mod read;
mod write;

use std::io;

pub use formulas::unguarded;
pub(crate) use numbers::spelled_float;
pub use numbers::{Mark, Marks, numeral};
pub use read::{Dialect, Record, SEPARATORS, Sheet};
pub(crate) use write::push_record;

#[derive(Debug)]
pub enum Error {
    Io(io::Error),
    Malformed(Box<Fault>),
}

/// What is wrong with a file, and where.
#[derive(Debug)]
pub struct Fault {
    pub line: u64,
    /// Counted in fields, from one.
    pub field: usize,
    pub message: String,
    /// The likely cause, or the way out.
    pub hint: Option<String>,
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Error {
        Error::Io(error)
    }
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Error {
        Error::Malformed(Box::new(fault))
    }
}
