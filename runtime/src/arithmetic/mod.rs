//! Arithmetic on integers of any size, rationals and floats.

mod number;

pub use number::Number;
