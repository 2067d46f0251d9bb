//! Arithmetic on integers of any size, rationals and floats.

mod basic;
mod big;
mod eval;
mod float;
mod fraction;
mod functions;
mod integer;
mod number;
mod power;
mod random;
mod rounding;

pub(crate) use basic::arithmetic_order;
pub(crate) use fraction::Fraction;
pub(crate) use functions::{described_evaluables, evaluables};
pub(crate) use number::{Exact, Number};
pub(crate) use random::Random;
pub(crate) use rounding::Direction;
