//! The interface for Rust programs. Terms cross it only as values, so none can outlive its engine.

mod engine;
mod error;
mod foreign;
mod from_term;
#[cfg(test)]
mod hostile;
mod program;
mod query;
mod to_term;
mod value;

pub use engine::Canceller;
pub(crate) use engine::Session;
pub use error::{Error, Place, Result};
pub use foreign::Call;
pub use program::{Builder, Program};
pub use query::{Query, Slice};
pub use value::{Arguments, Out, Value};
