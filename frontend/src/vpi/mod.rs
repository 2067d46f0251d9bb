//! The parenthesised syntax of VPI Prolog: `(assert ((head ?x) if (goal ?x)))`.
//!
//! It is read into ordinary terms, `(a b)` as a list and `[f a]` as a structure. What those mean as
//! rules and queries is the loader's business.

mod lexer;
mod reader;
mod writer;

pub use reader::{Extent, Item, ItemKind, ReadError, Reader, is_unfinished, read_terms};
pub use writer::write_term;

/// A whole number, however it was written or computed, is an integer, so that `3.0` equals `3`.
pub fn whole_number(value: f64) -> Option<i64> {
    const EXACT: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;
    (value.fract() == 0.0 && value.abs() <= EXACT).then_some(value as i64)
}
