//! Arithmetic on integers of any size, rationals and floats.

#[cfg(target_arch = "x86_64")]
mod adx;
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
mod words;

pub(crate) use basic::arithmetic_order;
pub(crate) use functions::{described_evaluables, evaluables};
pub(crate) use number::{Exact, Number};
pub(crate) use random::Random;
pub(crate) use rounding::Direction;
