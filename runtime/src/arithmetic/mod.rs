//! Arithmetic on integers of any size, rationals and floats.

mod basic;
mod eval;
mod float;
mod functions;
mod integer;
mod number;
mod power;
mod random;
mod rounding;

pub use functions::evaluables;
pub use number::Number;
pub use random::Random;
