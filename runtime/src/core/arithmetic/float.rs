//! The operations that give floats.

use std::num::FpCategory;

use super::Number::{self, Float};
use super::basic;
use crate::core::Core;
use crate::core::error::Result;

// SAFETY: these functions of the C library are pure and take any value.
unsafe extern "C" {
    pub(crate) safe fn asinh(x: f64) -> f64;
    pub(crate) safe fn acosh(x: f64) -> f64;
    pub(crate) safe fn atanh(x: f64) -> f64;
    pub(crate) safe fn erf(x: f64) -> f64;
    pub(crate) safe fn erfc(x: f64) -> f64;
    pub(crate) safe fn lgamma_r(x: f64, sign: &mut libc::c_int) -> f64;
}

/// A number as a float, unless it is too large for one.
#[inline]
pub(crate) fn operand(m: &mut Core, x: &Number) -> Result<f64> {
    match *x {
        Float(value) => Ok(value),
        _ => Some(x.to_f64())
            .filter(|value| value.is_finite() || m.flags.floats.allows_overflow)
            .ok_or_else(|| m.evaluation_error("float_overflow")),
    }
}

/// The outcome of an operation, if the flags allow it.
#[inline]
pub(crate) fn result(m: &mut Core, value: f64) -> Result<Number> {
    if value.is_normal() { Ok(Float(value)) } else { unusual_result(m, value) }
}

fn unusual_result(m: &mut Core, value: f64) -> Result<Number> {
    let flags = m.flags.floats;
    match value.classify() {
        FpCategory::Nan if !flags.allows_undefined => Err(m.evaluation_error("undefined")),
        // The processor chooses a sign for it, which would keep it from unifying with another.
        FpCategory::Nan => Ok(Float(f64::NAN)),
        FpCategory::Infinite if !flags.allows_overflow => Err(m.evaluation_error("float_overflow")),
        FpCategory::Subnormal if flags.refuses_underflow => Err(m.evaluation_error("float_underflow")),
        _ => Ok(Float(value)),
    }
}

/// The outcome of a division by zero, for which IEEE 754 gives `value`, or else the error `cause`.
#[cold]
pub(crate) fn over_zero(m: &mut Core, value: f64, cause: &str) -> Result<Number> {
    match m.flags.floats {
        flags if value.is_nan() && flags.allows_undefined => Ok(Float(f64::NAN)),
        flags if !value.is_nan() && flags.allows_zero_divisor => Ok(Float(value)),
        _ => Err(m.evaluation_error(cause)),
    }
}

pub(crate) fn map(m: &mut Core, x: Number, function: fn(f64) -> f64) -> Result<Number> {
    let x = operand(m, &x)?;
    result(m, function(x))
}

pub(crate) fn logarithm(m: &mut Core, x: Number, function: fn(f64) -> f64) -> Result<Number> {
    if m.is_iso() && x.to_f64() == 0.0 { Err(m.evaluation_error("undefined")) } else { map(m, x, function) }
}

pub(crate) fn logarithm_to_base(m: &mut Core, base: Number, x: Number) -> Result<Number> {
    let (base, x) = (logarithm(m, base, f64::ln)?, logarithm(m, x, f64::ln)?);
    basic::divide(m, x, base)
}

pub(crate) fn angle(m: &mut Core, y: Number, x: Number) -> Result<Number> {
    let (y, x) = (operand(m, &y)?, operand(m, &x)?);
    let is_undefined = m.is_iso() && x == 0.0 && y == 0.0;
    result(m, if is_undefined { f64::NAN } else { y.atan2(x) })
}

pub(crate) fn next_toward(m: &mut Core, x: Number, target: Number) -> Result<Number> {
    let (x, target) = (operand(m, &x)?, operand(m, &target)?);
    let next = match x.partial_cmp(&target) {
        Some(std::cmp::Ordering::Less) => x.next_up(),
        Some(std::cmp::Ordering::Greater) => x.next_down(),
        Some(std::cmp::Ordering::Equal) => target,
        None => f64::NAN,
    };
    result(m, next)
}
