//! The operations that take every kind of number.

use std::cmp::Ordering;

use dashu_int::IBig;
use dashu_ratio::RBig;

use super::Number::{self, Float, Int, Rational};
use super::big::Integer;
use super::fraction::Fraction;
use super::{Exact, float};
use crate::core::Core;
use crate::core::error::{Exception, Result};

/// Two operands, converted to the more general of their kinds.
enum Pair {
    Integers(Integer, Integer),
    Rationals(Number, Number),
    Floats(f64, f64),
}

#[inline(always)]
fn promote(m: &mut Core, x: Number, y: Number) -> Result<Pair> {
    Ok(match (&x, &y) {
        (Float(_), _) | (_, Float(_)) => Pair::Floats(float::operand(m, &x)?, float::operand(m, &y)?),
        (Rational(_), _) | (_, Rational(_)) => {
            check_size(m, x.bits() + y.bits())?;
            Pair::Rationals(x, y)
        }
        _ => Pair::Integers(whole(m, x)?, whole(m, y)?),
    })
}

#[inline(never)]
fn on_rationals(
    m: &mut Core,
    x: Number,
    y: Number,
    operation: fn(Fraction, Fraction) -> Fraction,
) -> Result<Number> {
    Ok(operation(fraction(m, x)?, fraction(m, y)?).on(&mut m.heap))
}

pub(crate) fn fraction(m: &mut Core, x: Number) -> Result<Fraction> {
    Fraction::of(x).ok_or_else(|| type_error(m, "rational", &x))
}

#[inline]
pub(crate) fn whole(m: &mut Core, x: Number) -> Result<Integer> {
    Integer::of(x).ok_or_else(|| type_error(m, "integer", &x))
}

pub(crate) fn integer(m: &mut Core, x: Number) -> Result<IBig> {
    whole(m, x).map(Integer::to_ibig)
}

pub(crate) fn rational(m: &mut Core, x: Number) -> Result<RBig> {
    match x {
        Rational(boxed) => Ok(boxed.to_rational()),
        Float(_) => Err(type_error(m, "rational", &x)),
        _ => Ok(integer(m, x)?.into()),
    }
}

#[cold]
pub(crate) fn type_error(m: &mut Core, expected: &str, culprit: &Number) -> Exception {
    let culprit = culprit.to_term(&mut m.heap);
    m.type_error(expected, culprit)
}

/// Refuses a result of `bits` bits before time is spent on it. The work needs several times the
/// result's size.
pub(crate) fn check_size(m: &Core, bits: usize) -> Result<()> {
    if bits / 8 > m.memory.limit() / 16 { Err(Exception::Resource("stack")) } else { Ok(()) }
}

#[inline]
pub(crate) fn add(m: &mut Core, x: Number, y: Number) -> Result<Number> {
    if let (&Int(x), &Int(y)) = (&x, &y)
        && let Some(sum) = x.checked_add(y)
    {
        return Ok(Int(sum));
    }
    match promote(m, x, y)? {
        Pair::Integers(x, y) => Ok(x.add(y, &mut m.heap)),
        Pair::Rationals(x, y) => on_rationals(m, x, y, Fraction::plus),
        Pair::Floats(x, y) => float::result(m, x + y),
    }
}

#[inline]
pub(crate) fn subtract(m: &mut Core, x: Number, y: Number) -> Result<Number> {
    if let (&Int(x), &Int(y)) = (&x, &y)
        && let Some(difference) = x.checked_sub(y)
    {
        return Ok(Int(difference));
    }
    match promote(m, x, y)? {
        Pair::Integers(x, y) => Ok(x.add(y.negated(), &mut m.heap)),
        Pair::Rationals(x, y) => on_rationals(m, x, y, |x, y| x.plus(y.negated())),
        Pair::Floats(x, y) => float::result(m, x - y),
    }
}

pub(crate) fn multiply(m: &mut Core, x: Number, y: Number) -> Result<Number> {
    if let (Int(x), Int(y)) = (x, y)
        && let Some(product) = x.checked_mul(y)
    {
        return Ok(Int(product));
    }
    check_size(m, x.bits() + y.bits())?;
    match promote(m, x, y)? {
        Pair::Integers(x, y) => Ok(x.multiply(y, &mut m.heap)),
        Pair::Rationals(x, y) => on_rationals(m, x, y, Fraction::times),
        Pair::Floats(x, y) => float::result(m, x * y),
    }
}

pub(crate) fn divide(m: &mut Core, x: Number, y: Number) -> Result<Number> {
    if y.signum() == Some(Ordering::Equal) {
        let is_float_division = matches!(x, Float(_)) || matches!(y, Float(_));
        let is_undefined = is_float_division && !m.is_iso() && x.signum().is_none_or(Ordering::is_eq);
        let cause = if is_undefined { "undefined" } else { "zero_divisor" };
        return float::over_zero(m, x.to_f64() / y.to_f64(), cause);
    }
    if let (&Int(x), &Int(y)) = (&x, &y) {
        if !m.is_iso() && x.checked_rem(y) == Some(0) {
            return Ok(Int(x / y));
        } else if x.checked_rem(y).is_some() && !m.flags.prefer_rationals {
            return Ok(Float(x as f64 / y as f64));
        }
    }
    match promote(m, x, y)? {
        Pair::Integers(dividend, divisor) => {
            if let (quotient, Int(0)) = dividend.divide(divisor, &mut m.heap)
                && !m.is_iso()
            {
                return Ok(quotient);
            }
            if m.flags.prefer_rationals && !m.is_iso() {
                return divide_exactly(m, x, y);
            }
            // Integers too large for floats may still have a quotient that is not.
            let (top, bottom) = (x.to_f64(), y.to_f64());
            let quotient = if top.is_finite() && bottom.is_finite() {
                top / bottom
            } else {
                divide_exactly(m, x, y)?.to_f64()
            };
            float::result(m, quotient)
        }
        Pair::Rationals(x, y) => divide_exactly(m, x, y),
        Pair::Floats(x, y) => float::result(m, x / y),
    }
}

pub(crate) fn divide_exactly(m: &mut Core, x: Number, y: Number) -> Result<Number> {
    check_size(m, x.bits() + y.bits())?;
    let (dividend, divisor) = (fraction(m, x)?, fraction(m, y)?);
    if let Int(0) = y {
        return Err(m.evaluation_error("zero_divisor"));
    }
    Ok(dividend.times(divisor.inverse()).on(&mut m.heap))
}

pub(crate) fn negate(m: &mut Core, x: Number) -> Result<Number> {
    match x {
        Float(value) => Ok(Float(if value.is_nan() { value } else { -value })),
        _ => subtract(m, Int(0), x),
    }
}

pub(crate) fn abs(m: &mut Core, x: Number) -> Result<Number> {
    if x.has_minus_sign() { negate(m, x) } else { Ok(x) }
}

pub(crate) fn sign(_: &mut Core, x: Number) -> Result<Number> {
    Ok(match (&x, x.signum()) {
        (_, None) => x,
        (Float(_), Some(Ordering::Equal)) => Float(0.0),
        (Float(value), _) => Float(value.signum()),
        (_, Some(sign)) => Int(sign as i64),
    })
}

pub(crate) fn copy_sign(m: &mut Core, x: Number, y: Number) -> Result<Number> {
    if x.has_minus_sign() == y.has_minus_sign() { Ok(x) } else { negate(m, x) }
}

pub(crate) fn min(_: &mut Core, x: Number, y: Number) -> Result<Number> {
    Ok(extreme(x, y, Ordering::Less))
}

pub(crate) fn max(_: &mut Core, x: Number, y: Number) -> Result<Number> {
    Ok(extreme(x, y, Ordering::Greater))
}

/// The operand further in the `wanted` direction. NaN never wins, and a float wins a tie.
fn extreme(x: Number, y: Number, wanted: Ordering) -> Number {
    let takes_first = match (x.compare(&y), &x, &y) {
        (None, ..) => x.signum().is_some(),
        (Some(Ordering::Equal), Float(x), Float(y)) => x.total_cmp(y) == wanted,
        (Some(Ordering::Equal), ..) => matches!(x, Float(_)),
        (Some(order), ..) => order == wanted,
    };
    if takes_first { x } else { y }
}

/// The order that `</2` and its kin see. The standard turns an integer that meets a float into one.
#[inline]
pub(crate) fn arithmetic_order(m: &mut Core, x: Number, y: Number) -> Result<Option<Ordering>> {
    if matches!(x, Float(_)) != matches!(y, Float(_)) && m.is_iso() {
        return Ok(float::operand(m, &x)?.partial_cmp(&float::operand(m, &y)?));
    }
    Ok(x.compare(&y))
}

pub(crate) fn compare(m: &mut Core, x: Number, y: Number) -> Result<Number> {
    x.compare(&y).map(|order| Int(order as i64)).ok_or_else(|| m.evaluation_error("undefined"))
}
