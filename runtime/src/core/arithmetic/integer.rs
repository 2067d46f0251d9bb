//! The operations that take only integers.

use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use plc_ir::natural;

use super::Exact;
use super::Number::{self, Int};
use super::basic::{add, check_size, integer, whole};
use super::big::{Integer, of_wide};
use crate::core::Core;
use crate::core::error::Result;

/// Applies `small`, or else `big` if the operands or the result do not fit 64 bits.
#[inline(always)]
fn binary(
    m: &mut Core,
    x: Number,
    y: Number,
    small: impl FnOnce(i64, i64) -> Option<i64>,
    big: fn(&mut Core, IBig, IBig) -> Result<IBig>,
) -> Result<Number> {
    if let (&Int(x), &Int(y)) = (&x, &y)
        && let Some(result) = small(x, y)
    {
        return Ok(Int(result));
    }
    let (x, y) = (integer(m, x)?, integer(m, y)?);
    Ok(big(m, x, y)?.on(&mut m.heap))
}

/// As [`binary`], for an operation on bits. Only negative big integers need the library.
#[inline(always)]
fn bitwise(
    m: &mut Core,
    x: Number,
    y: Number,
    on_words: fn(u64, u64) -> u64,
    big: fn(&mut Core, IBig, IBig) -> Result<IBig>,
) -> Result<Number> {
    if !matches!((x, y), (Int(_), Int(_)))
        && let Some((x, y)) = Integer::of(x).zip(Integer::of(y))
        && !x.is_negative()
        && !y.is_negative()
    {
        return Ok(x.bitwise(y, &mut m.heap, on_words));
    }
    binary(m, x, y, |x, y| Some(on_words(x as u64, y as u64) as i64), big)
}

/// As [`binary`], for a division, whose divisor must not be zero.
#[inline(always)]
fn division(
    m: &mut Core,
    x: Number,
    y: Number,
    small: impl FnOnce(i64, i64) -> Option<i64>,
    big: fn(&mut Core, Integer, Integer) -> Result<Number>,
) -> Result<Number> {
    if let (Int(x), Int(y)) = (x, y)
        && let Some(result) = small(x, y)
    {
        return Ok(Int(result));
    }
    let (x, y) = (whole(m, x)?, whole(m, y)?);
    if y.is_zero() { Err(m.evaluation_error("zero_divisor")) } else { big(m, x, y) }
}

/// Applies `operation` if both have at most two words and no sign, as in hashes and random numbers.
#[inline(always)]
fn on_wide(
    m: &mut Core,
    x: Number,
    y: Number,
    operation: impl FnOnce(u128, u128) -> Option<u128>,
) -> Option<Number> {
    Some(of_wide(operation(Integer::of(x)?.as_wide()?, Integer::of(y)?.as_wide()?)?, &mut m.heap))
}

/// Whether rounding a quotient down differs from rounding it toward zero.
fn rounds_away(remainder: Number, divisor: Integer) -> bool {
    !matches!(remainder, Int(0)) && remainder.has_minus_sign() != divisor.is_negative()
}

pub(crate) fn quotient(m: &mut Core, x: Number, y: Number) -> Result<Number> {
    division(m, x, y, i64::checked_div, |m, x, y| Ok(x.quotient(y, &mut m.heap)))
}

pub(crate) fn remainder(m: &mut Core, x: Number, y: Number) -> Result<Number> {
    division(m, x, y, i64::checked_rem, |m, x, y| Ok(x.divide(y, &mut m.heap).1))
}

pub(crate) fn floored_quotient(m: &mut Core, x: Number, y: Number) -> Result<Number> {
    let small = |x: i64, y| Some(x.checked_div(y)? - i64::from(x % y != 0 && (x ^ y) < 0));
    division(m, x, y, small, |m, x, y| {
        if x.is_negative() == y.is_negative() {
            return Ok(x.quotient(y, &mut m.heap));
        }
        let (quotient, remainder) = x.divide(y, &mut m.heap);
        if rounds_away(remainder, y) { add(m, quotient, Int(-1)) } else { Ok(quotient) }
    })
}

pub(crate) fn modulus(m: &mut Core, x: Number, y: Number) -> Result<Number> {
    let small =
        |x: i64, y| x.checked_rem(y).map(|rest| if rest != 0 && (rest ^ y) < 0 { rest + y } else { rest });
    division(m, x, y, small, |m, x, y| {
        if let Some((x, y)) = x.as_wide().zip(y.as_wide()) {
            return Ok(of_wide(if y.is_power_of_two() { x & (y - 1) } else { x % y }, &mut m.heap));
        }
        let (_, remainder) = x.divide(y, &mut m.heap);
        Ok(if rounds_away(remainder, y) { whole(m, remainder)?.add(y, &mut m.heap) } else { remainder })
    })
}

pub(crate) fn gcd(m: &mut Core, x: Number, y: Number) -> Result<Number> {
    let small = |x: i64, y: i64| natural::word_gcd(x.unsigned_abs(), y.unsigned_abs()).try_into().ok();
    binary(m, x, y, small, |_, x, y| Ok(natural::gcd(&x.unsigned_abs(), &y.unsigned_abs()).into()))
}

pub(crate) fn lcm(m: &mut Core, x: Number, y: Number) -> Result<Number> {
    check_size(m, x.bits() + y.bits())?;
    let (x, y) = (integer(m, x)?.unsigned_abs(), integer(m, y)?.unsigned_abs());
    if x.is_zero() || y.is_zero() {
        return Ok(Int(0));
    }
    let shared = natural::gcd(&x, &y);
    Ok(natural::product(&natural::exact_quotient(x, &shared), &y).on(&mut m.heap))
}

pub(crate) fn and(m: &mut Core, x: Number, y: Number) -> Result<Number> {
    bitwise(m, x, y, |x, y| x & y, |_, x, y| Ok(x & y))
}

pub(crate) fn or(m: &mut Core, x: Number, y: Number) -> Result<Number> {
    bitwise(m, x, y, |x, y| x | y, |_, x, y| Ok(x | y))
}

pub(crate) fn xor(m: &mut Core, x: Number, y: Number) -> Result<Number> {
    bitwise(m, x, y, |x, y| x ^ y, |_, x, y| Ok(x ^ y))
}

pub(crate) fn not(m: &mut Core, x: Number) -> Result<Number> {
    xor(m, x, Int(-1))
}

pub(crate) fn shift_left(m: &mut Core, x: Number, count: Number) -> Result<Number> {
    let small = |x: i64, count| ((0..64).contains(&count) && x << count >> count == x).then(|| x << count);
    let wide = |x: u128, count| (count < x.leading_zeros().into()).then(|| x << count);
    on_wide(m, x, count, wide).map_or_else(|| binary(m, x, count, small, shift), Ok)
}

pub(crate) fn shift_right(m: &mut Core, x: Number, count: Number) -> Result<Number> {
    if let Some(shifted) = on_wide(m, x, count, |x, count| x.checked_shr(count.try_into().ok()?)) {
        return Ok(shifted);
    }
    binary(
        m,
        x,
        count,
        |x, count| (count >= 0).then(|| x >> count.min(63)),
        |m, x, count| shift(m, x, -count),
    )
}

/// Shifts left, or right if `count` is negative.
fn shift(m: &mut Core, x: IBig, count: IBig) -> Result<IBig> {
    let distance = usize::try_from((&count).unsigned_abs()).unwrap_or(usize::MAX);
    if x.is_zero() || count < IBig::ZERO {
        let distance = distance.min(x.bit_len() + 1);
        return Ok(x >> distance);
    }
    check_size(m, distance.saturating_add(x.bit_len()))?;
    Ok(x << distance)
}

/// An integer that is at least `minimum`, which is zero or one.
pub(crate) fn at_least(m: &mut Core, x: Number, minimum: u8) -> Result<UBig> {
    let value = integer(m, x)?;
    if value < minimum.into() {
        let culprit = m.heap.big(&value);
        return Err(
            m.domain_error(if minimum == 0 { "not_less_than_zero" } else { "not_less_than_one" }, culprit)
        );
    }
    Ok(value.unsigned_abs())
}

pub(crate) fn most_significant_bit(m: &mut Core, x: Number) -> Result<Number> {
    Ok(Int(at_least(m, x, 1)?.bit_len() as i64 - 1))
}

pub(crate) fn least_significant_bit(m: &mut Core, x: Number) -> Result<Number> {
    Ok(Int(at_least(m, x, 1)?.trailing_zeros().unwrap_or(0) as i64))
}

pub(crate) fn count_ones(m: &mut Core, x: Number) -> Result<Number> {
    Ok(Int(at_least(m, x, 0)?.count_ones() as i64))
}

pub(crate) fn bit(m: &mut Core, x: Number, index: Number) -> Result<Number> {
    let (x, index) = (at_least(m, x, 0)?, at_least(m, index, 0)?);
    Ok(Int(usize::try_from(index).is_ok_and(|index| x.bit(index)).into()))
}
