//! From text to clauses: reading, writing, grammar rules, lowering and diagnostics.

pub mod dcg;
pub mod ops;
pub mod pvm;
pub mod read;
pub mod syntax;
pub mod write;
