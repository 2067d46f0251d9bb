//! Exponentiation.

use std::cmp::Ordering;

use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use plc_ir::natural;

use super::Number::{self, Big, Float, Int, Rational};
use super::basic::{check_size, fraction, negate, rational, type_error};
use super::fraction::Fraction;
use super::{Exact, float, integer};
use crate::core::Core;
use crate::core::error::{Exception, Result};

/// `**/2`, which in the standard always gives a float.
pub(crate) fn double_star(m: &mut Core, base: Number, exponent: Number) -> Result<Number> {
    if !m.is_iso() {
        caret(m, base, exponent)
    } else if base.signum() == Some(Ordering::Less) && matches!(exponent, Float(_)) {
        Err(m.evaluation_error("undefined"))
    } else {
        float_power(m, &base, &exponent)
    }
}

/// `^/2`, which is exact where it can be.
pub(crate) fn caret(m: &mut Core, base: Number, exponent: Number) -> Result<Number> {
    if let (&Int(base), &Int(exponent)) = (&base, &exponent)
        && let Some(power) = u32::try_from(exponent).ok().and_then(|exponent| base.checked_pow(exponent))
    {
        return Ok(Int(power));
    }
    if !m.is_iso() && (matches!(exponent, Int(0)) || matches!(base, Int(1))) {
        return Ok(Int(1));
    }
    let is_negative = exponent.signum() == Some(Ordering::Less);
    match (&base, exponent) {
        (Float(_), exponent) | (Int(0), exponent @ Float(_)) => float_power(m, &base, &exponent),
        (Int(0), exponent) if is_negative => float_power(m, &base, &exponent),
        (_, exponent @ Float(_)) => float_power(m, &base, &exponent),
        (_, Rational(exponent)) => root_power(m, base, exponent.to_rational()),
        (Int(..=-2 | 2..) | Big(_), _) if is_negative && m.is_iso() => Err(type_error(m, "float", &base)),
        (Int(..=-2 | 2..) | Big(_), exponent) if is_negative && !m.flags.prefer_rationals => {
            float_power(m, &base, &exponent)
        }
        (_, exponent) => {
            let (base, exponent) = (fraction(m, base)?, super::basic::integer(m, exponent)?);
            exact_power(m, base, &exponent)
        }
    }
}

fn float_power(m: &mut Core, base: &Number, exponent: &Number) -> Result<Number> {
    let (base, exponent) = (float::operand(m, base)?, float::operand(m, exponent)?);
    if base == 0.0 && exponent < 0.0 {
        let cause = if m.is_iso() { "undefined" } else { "zero_divisor" };
        return float::over_zero(m, base.powf(exponent), cause);
    }
    float::result(m, base.powf(exponent))
}

/// The base may be zero only if the exponent is positive.
fn exact_power(m: &mut Core, base: Fraction, exponent: &IBig) -> Result<Number> {
    let count = exponent.unsigned_abs();
    let bits = base.bits();
    // The powers of 0, 1 and -1 depend only on whether the exponent is odd.
    let count =
        if bits <= 1 { 2 - usize::from(count.bit(0)) } else { count.try_into().unwrap_or(usize::MAX) };
    check_size(m, count.saturating_mul(bits.max(2) - 1))?;
    let power = base.power(count);
    Ok(if *exponent < IBig::ZERO { power.inverse() } else { power }.on(&mut m.heap))
}

/// A rational power of a rational, which is exact if the root is.
fn root_power(m: &mut Core, base: Number, exponent: RBig) -> Result<Number> {
    let is_negative = base.has_minus_sign();
    if is_negative && !exponent.denominator().bit(0) {
        return float::result(m, f64::NAN);
    }
    let (numerator, denominator) = rational(m, base)?.into_parts();
    let numerator = numerator.unsigned_abs();
    let flips = is_negative && exponent.numerator().unsigned_abs().bit(0);
    let root = |value| exact_root(value, exponent.denominator());
    let magnitude = match root(&numerator).zip(root(&denominator)) {
        Some((top, bottom)) => exact_power(m, Fraction::reduced(top.into(), bottom), exponent.numerator())?,
        None => {
            let base = RBig::from_parts(numerator.into(), denominator).on(&mut m.heap);
            let exponent = exponent.on(&mut m.heap);
            float_power(m, &base, &exponent)?
        }
    };
    if flips { negate(m, magnitude) } else { Ok(magnitude) }
}

fn exact_root(value: &UBig, degree: &UBig) -> Option<UBig> {
    if value.bit_len() <= 1 {
        return Some(value.clone());
    }
    let degree = usize::try_from(degree).ok().filter(|&degree| degree < value.bit_len())?;
    let (root, rest) = natural::root(value, degree);
    rest.is_zero().then_some(root)
}

pub(crate) fn modular(m: &mut Core, base: Number, exponent: Number, modulus: Number) -> Result<Number> {
    let (base, exponent) = (integer::at_least(m, base, 0)?, integer::at_least(m, exponent, 0)?);
    let modulus = integer::at_least(m, modulus, 1)?;
    if modulus.is_one() {
        return Ok(Int(0));
    }
    // No time limit can end this, and it grows with the cube of the size. The bound admits 16,384 bits.
    const MAX_SANDBOXED_WORK: usize = 1 << 30;
    let words = modulus.bit_len().div_ceil(64);
    if m.flags.sandboxed
        && exponent.bit_len().saturating_mul(words.saturating_mul(words)) > MAX_SANDBOXED_WORK
    {
        return Err(Exception::Resource("time"));
    }
    Ok(natural::modular_power(&base, &exponent, &modulus).on(&mut m.heap))
}
