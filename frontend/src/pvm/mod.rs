//! Between terms and PVM clauses, in both directions.

mod body;
mod compile;
mod decompile;
mod shortcuts;
#[cfg(test)]
mod tests;
mod variables;

pub use compile::{CompileError, Compiler, compile};
pub use decompile::decompile;
