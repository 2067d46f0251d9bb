//! Powers modulo a number.

use dashu_int::UBig;
use dashu_int::ops::BitTest;

use super::words::{Rows, add_to, compare, inverse_of_odd, subtract_from};
use super::{divide, multiply, of_words, quotient_and_remainder, zeros};

/// Above so many words, a division by halves is quicker than Montgomery's rows.
const MONTGOMERY_WORDS: usize = 400;

/// Multiplies a number by another, or else by itself.
type Times<'a> = &'a mut dyn FnMut(&mut [u64], Option<&[u64]>);

/// The modulus is more than one.
pub fn modular_power(base: &UBig, exponent: &UBig, modulus: &UBig) -> UBig {
    if exponent.is_zero() {
        return UBig::ONE;
    }
    let (words, length) = (modulus.as_words(), modulus.as_words().len());
    let residue = |x: &UBig| {
        let (rest, mut residue) = (quotient_and_remainder(x, modulus).1, zeros(length));
        residue[..rest.as_words().len()].copy_from_slice(rest.as_words());
        residue
    };
    let mut space = zeros(3 * length + 2);
    let (wide, quotient) = space.split_at_mut(2 * length + 1);
    if !modulus.bit(0) || length > MONTGOMERY_WORDS {
        let mut result = residue(base);
        raise(&mut result, exponent, &mut |x, y| {
            multiply(&mut wide[..2 * length], x, y.unwrap_or(x));
            divide(quotient, wide, words);
            x.copy_from_slice(&wide[..length]);
        });
        return of_words(&result);
    }
    // In Montgomery's form a number stands multiplied by 2^(64 length), and a product needs no division.
    let (mut result, inverse) = (residue(&(base << (64 * length))), inverse_of_odd(words[0]).wrapping_neg());
    let mut times = |x: &mut [u64], y: Option<&[u64]>| {
        multiply(&mut wide[..2 * length], x, y.unwrap_or(x));
        reduce(x, wide, words, inverse);
    };
    match length {
        1 => raise(&mut result, exponent, &mut |x, y| times_short::<1>(x, y, words, inverse)),
        2 => raise(&mut result, exponent, &mut |x, y| times_short::<2>(x, y, words, inverse)),
        3 => raise(&mut result, exponent, &mut |x, y| times_short::<3>(x, y, words, inverse)),
        4 => raise(&mut result, exponent, &mut |x, y| times_short::<4>(x, y, words, inverse)),
        _ => raise(&mut result, exponent, &mut times),
    }
    times(&mut result, Some(&residue(&UBig::ONE)));
    of_words(&result)
}

/// Takes the exponent in windows that end with a one.
fn raise(x: &mut [u64], exponent: &UBig, times: Times) {
    let (length, words) = (x.len(), exponent.as_words());
    let bit = |index: usize| (words[index / 64] >> (index % 64) & 1) as usize;
    let width = 1 + [8, 24, 80, 240, 700, 1800].partition_point(|&bits| bits < exponent.bit_len());
    let (mut odd_powers, mut square) = (x.to_vec(), super::Scratch::from_slice(x));
    times(&mut square, None);
    for index in 1..1 << (width - 1) {
        odd_powers.extend_from_within((index - 1) * length..);
        times(&mut odd_powers[index * length..], Some(&square));
    }
    let mut end = exponent.bit_len();
    while end > 0 {
        if bit(end - 1) == 0 {
            times(x, None);
            end -= 1;
            continue;
        }
        let start = (end.saturating_sub(width)..end).find(|&index| bit(index) == 1).unwrap_or(end - 1);
        let window = (start..end).rev().fold(0, |window, index| window << 1 | bit(index));
        let factor = &odd_powers[window / 2 * length..][..length];
        if end == exponent.bit_len() {
            x.copy_from_slice(factor);
        } else {
            (start..end).for_each(|_| times(x, None));
            times(x, Some(factor));
        }
        end = start;
    }
}

/// Clears the low words of `wide` by adding multiples of the modulus, and gives the high ones.
fn reduce(out: &mut [u64], wide: &mut [u64], modulus: &[u64], inverse: u64) {
    let rows = Rows::new();
    for (index, out) in out.iter_mut().enumerate() {
        let factor = wide[index].wrapping_mul(inverse);
        *out = rows.add_scaled(&mut wide[index..], modulus, factor);
    }
    if add_to(out, &wide[modulus.len()..2 * modulus.len()]) || compare(out, modulus).is_ge() {
        subtract_from(out, modulus);
    }
}

/// A product and its reduction in one, for numbers that fit the registers.
fn times_short<const N: usize>(x: &mut [u64], y: Option<&[u64]>, modulus: &[u64], inverse: u64) {
    let words = |x: &[u64]| <[u64; N]>::try_from(x).expect("all have the length of the modulus");
    let (left, right, modulus) = (words(x), words(y.unwrap_or(x)), words(modulus));
    let (mut sum, mut top) = ([0; N], false);
    for word in right {
        let mut carry = 0;
        for index in 0..N {
            (sum[index], carry) = left[index].carrying_mul_add(word, sum[index], carry);
        }
        let factor = sum[0].wrapping_mul(inverse);
        let mut added = modulus[0].carrying_mul(factor, sum[0]).1;
        for index in 1..N {
            (sum[index - 1], added) = modulus[index].carrying_mul_add(factor, sum[index], added);
        }
        (sum[N - 1], top) = carry.carrying_add(added, top);
    }
    let (mut less, mut borrow) = ([0; N], false);
    for index in 0..N {
        (less[index], borrow) = sum[index].borrowing_sub(modulus[index], borrow);
    }
    for index in 0..N {
        x[index] = std::hint::select_unpredictable(borrow && !top, sum[index], less[index]);
    }
}
