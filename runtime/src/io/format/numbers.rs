//! The numeric directives. Integers and rationals are printed exactly, whatever their size.

use std::fmt::Write;

use dashu_int::{IBig, Sign, UBig};
use dashu_ratio::RBig;

use crate::core::arithmetic::Number;

/// The most digits after the point that a double has. Any further ones are zeros.
const FLOAT_DIGITS: usize = 1100;

/// Appends a decimal integer, with a point before its last `decimals` digits, and a `grouping` of
/// the others by separator and size.
pub(crate) fn push_decimal(
    out: &mut String,
    integer: &str,
    decimals: usize,
    grouping: Option<(char, usize)>,
) {
    let digits = integer.strip_prefix('-').inspect(|_| out.push('-')).unwrap_or(integer);
    let (whole, fraction) = digits.split_at(digits.len().saturating_sub(decimals));
    match grouping {
        _ if whole.is_empty() => out.push('0'),
        Some((separator, size @ 1..)) => {
            for (index, digit) in whole.chars().enumerate() {
                if index > 0 && (whole.len() - index).is_multiple_of(size) {
                    out.push(separator);
                }
                out.push(digit);
            }
        }
        _ => out.push_str(whole),
    }
    if decimals > 0 {
        out.push('.');
        push_zeros(out, decimals - fraction.len());
        out.push_str(fraction);
    }
}

pub(crate) fn push_radix(out: &mut String, integer: &IBig, radix: u8, is_upper: bool) {
    let digits = integer.in_radix(radix).to_string();
    out.push_str(&if is_upper { digits.to_ascii_uppercase() } else { digits });
}

/// `~f`.
pub(crate) fn push_fixed(out: &mut String, number: &Number, decimals: usize) {
    match exact(number) {
        Some(exact) => {
            let scaled = round_scaled(&exact, decimals as isize);
            out.extend((scaled.is_zero() && exact.sign() == Sign::Negative).then_some('-'));
            push_decimal(out, &scaled.to_string(), decimals, None)
        }
        None => {
            let value = number.to_f64();
            if let Some(scaled) = scale_quickly(value, decimals) {
                out.extend(value.is_sign_negative().then_some('-'));
                push_decimal(out, itoa::Buffer::new().format(scaled), decimals, None);
            } else if !push_special(out, value) {
                _ = write!(out, "{value:.*}", decimals.min(FLOAT_DIGITS));
                push_zeros(out, decimals.saturating_sub(FLOAT_DIGITS));
            }
        }
    }
}

/// The magnitude of `value` times ten to the `power`, rounded to even, if 128 bits can give it exactly.
fn scale_quickly(value: f64, power: usize) -> Option<u64> {
    const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
    const BIAS: u32 = 1023 + FRACTION_BITS;
    let bits = value.abs().to_bits();
    let shift = BIAS.checked_sub((bits >> FRACTION_BITS) as u32).filter(|shift| (1..128).contains(shift))?;
    let mantissa = bits & ((1 << FRACTION_BITS) - 1) | 1 << FRACTION_BITS;
    let product = u128::from(mantissa) * u128::from(10u64.checked_pow(power.try_into().ok()?)?);
    let (whole, remainder) = (product >> shift, product & ((1 << shift) - 1));
    (whole + u128::from(remainder + (whole & 1) > 1 << (shift - 1))).try_into().ok()
}

/// `~e`.
pub(crate) fn push_scientific(out: &mut String, number: &Number, decimals: usize) {
    if let Some((digits, exponent)) = significant_digits(out, number, decimals + 1) {
        push_decimal(out, &digits, decimals, None);
        push_exponent(out, exponent);
    }
}

/// `~g`: the shorter of the two other forms, without trailing zeros.
pub(crate) fn push_general(out: &mut String, number: &Number, precision: usize) {
    let precision = precision.max(1);
    let Some((digits, exponent)) = significant_digits(out, number, precision) else { return };
    let is_fixed = (-4..precision as isize).contains(&exponent);
    let decimals = (precision as isize - 1 - if is_fixed { exponent } else { 0 }) as usize;
    push_decimal(out, &digits, decimals, None);
    if decimals > 0 {
        out.truncate(out.trim_end_matches('0').len());
        out.truncate(out.strip_suffix('.').map_or(out.len(), str::len));
    }
    if !is_fixed {
        push_exponent(out, exponent);
    }
}

/// The signed first `count` digits, and the power of ten of the first. Writes a non-number itself.
fn significant_digits(out: &mut String, number: &Number, count: usize) -> Option<(String, isize)> {
    // As in SWI-Prolog, an integer of one word is rounded as the float that it converts to.
    let exact = if matches!(number, Number::Int(_)) { None } else { exact(number) };
    let Some(exact) = exact else {
        let value = number.to_f64();
        if push_special(out, value) {
            return None;
        }
        let text = format!("{value:.*e}", (count - 1).min(FLOAT_DIGITS));
        let (mantissa, exponent) = text.split_once('e')?;
        let mut digits = mantissa.replace('.', "");
        push_zeros(&mut digits, (count - 1).saturating_sub(FLOAT_DIGITS));
        return Some((digits, exponent.parse().ok()?));
    };
    let width = |integer: &IBig| integer.to_string().trim_start_matches('-').len() as isize;
    // The estimate is right or one too low, and rounding may add another digit.
    let lowest = width(exact.numerator()) - exact.denominator().to_string().len() as isize - 1;
    (lowest..).find_map(|exponent| {
        let digits = round_scaled(&exact, count as isize - 1 - exponent);
        (width(&digits) <= count as isize).then(|| (digits.to_string(), exponent))
    })
}

/// The value of an integer or a rational.
fn exact(number: &Number) -> Option<RBig> {
    if matches!(number, Number::Float(_)) { None } else { number.to_rational() }
}

/// `value` times ten to the `power`, with halves rounded away from zero.
fn round_scaled(value: &RBig, power: isize) -> IBig {
    let scale = UBig::from(10u8).pow(power.unsigned_abs());
    let (sign, numerator): (Sign, UBig) = value.numerator().clone().into_parts();
    let denominator = value.denominator().clone();
    let (numerator, denominator) =
        if power < 0 { (numerator, denominator * scale) } else { (numerator * scale, denominator) };
    IBig::from_parts(sign, ((numerator << 1) + &denominator) / (denominator << 1))
}

fn push_exponent(out: &mut String, exponent: isize) {
    _ = write!(out, "e{exponent:+03}");
}

fn push_zeros(out: &mut String, count: usize) {
    out.extend(std::iter::repeat_n('0', count));
}

/// Writes an infinity or a NaN, or returns false for any other value.
fn push_special(out: &mut String, value: f64) -> bool {
    if !value.is_finite() {
        out.push_str(if value.is_nan() {
            "nan"
        } else if value > 0.0 {
            "inf"
        } else {
            "-inf"
        });
    }
    !value.is_finite()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fixed_floats_agree_with_the_standard_library() {
        let mut random = fastrand::Rng::with_seed(7);
        for _ in 0..20_000 {
            // Small numerators over powers of two make exact ties common.
            let bits = random.u32(1..54);
            let value = (random.i64(..) >> (64 - bits)) as f64 * 2f64.powi(random.i32(-90..20) / 3);
            let (mut text, decimals) = (String::new(), random.usize(..24));
            push_fixed(&mut text, &Number::Float(value), decimals);
            assert_eq!(text, format!("{value:.decimals$}"));
        }
    }
}
