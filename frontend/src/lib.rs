//! From text to clauses: reading, writing, grammar rules, lowering and diagnostics.

// A unit test ties a term into a cycle.
#![cfg_attr(not(test), forbid(unsafe_code))]

pub mod comments;
pub mod dcg;
pub mod diagnostic;
pub mod matching;
pub mod ops;
pub mod pvm;
pub mod read;
pub mod source;
pub mod syntax;
pub mod vpi;
pub mod write;
