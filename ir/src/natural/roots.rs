//! Whole roots. Each is found from the root of the top half of its number.

use dashu_int::UBig;
use dashu_int::ops::BitTest;

use super::words::{
    BITS, Rows, add_to, add_word, join, shift_left, shift_right, subtract_from, subtract_word, trimmed,
};
use super::{divide, multiply, of_words, power, quotient_and_remainder, zeros};

/// A float gives a root of so many bits to within a hundredth.
const FLOAT_BITS: usize = 36;

/// The largest number whose power is at most `x`, and what that power falls short by. The degree is not zero.
pub fn root(x: &UBig, degree: usize) -> (UBig, UBig) {
    match degree {
        _ if x.is_zero() || degree == 1 => (x.clone(), UBig::ZERO),
        _ if degree >= x.bit_len() => (UBig::ONE, x - UBig::ONE),
        2 => square_root(x),
        _ => {
            let mut root = near_root(x, degree);
            loop {
                match power(&root, degree) {
                    whole if whole <= *x => return (root, x - whole),
                    _ => root -= UBig::ONE,
                }
            }
        }
    }
}

fn square_root(x: &UBig) -> (UBig, UBig) {
    // Shifted by `2 * shift` bits, it has twice the words of its root, and one of the top two bits set.
    let length = x.as_words().len().div_ceil(2);
    let shift = (128 * length - x.bit_len()) / 2;
    let mut space = zeros(5 * length + 5);
    let (root, others) = space.split_at_mut(length);
    let (rest, room) = others.split_at_mut(2 * length + 1);
    rest[shift / 32..2 * length].copy_from_slice(x.as_words());
    shift_left(rest, 2 * shift as u32 % BITS);
    square_root_in_place(root, rest, room);

    // The bits that the root is about to lose go back into the remainder.
    let lost = root[0] & ((1 << shift) - 1);
    let square = u128::from(lost) * u128::from(lost);
    let excess = Rows::new().add_scaled(rest, root, 2 * lost);
    add_word(&mut rest[length..], excess);
    subtract_from(rest, &[square as u64, (square >> BITS) as u64]);
    shift_right(root, shift as u32);
    let rest = &mut rest[shift / 32..=length + 1];
    shift_right(rest, 2 * shift as u32 % BITS);
    (of_words(root), of_words(rest))
}

/// As Zimmermann does in "Karatsuba square root": the remainder of the top half gives the rest by one division.
/// `rest` starts as the number followed by a zero, and ends as the remainder.
fn square_root_in_place(root: &mut [u64], rest: &mut [u64], room: &mut [u64]) {
    let (length, half) = (root.len(), root.len() / 2);
    if length == 1 {
        let number = join(rest[1], rest[0]);
        root[0] = number.isqrt() as u64;
        let left = number - u128::from(root[0]) * u128::from(root[0]);
        return rest[..2].copy_from_slice(&[left as u64, (left >> BITS) as u64]);
    }
    let (low, high) = root.split_at_mut(half);
    square_root_in_place(high, &mut rest[2 * half..], room);
    // Dividing by twice the high half would take a word more, so the quotient is halved.
    let (quotient, square) = room.split_at_mut(half + 2);
    divide(quotient, &mut rest[half..half + length + 2], high);
    if quotient[0] & 1 == 1 {
        add_to(&mut rest[half..], high);
    }
    shift_right(quotient, 1);
    low.copy_from_slice(&quotient[..half]);
    add_word(high, quotient[half]);
    let quotient = trimmed(quotient);
    let square = &mut square[..2 * quotient.len()];
    multiply(square, quotient, quotient);
    let rest = &mut rest[..=length];
    if subtract_from(rest, trimmed(square)) {
        subtract_word(root, 1);
        add_to(rest, root);
        add_to(rest, root);
        add_word(rest, 1);
    }
}

/// The whole root, or one more.
fn near_root(x: &UBig, degree: usize) -> UBig {
    let bits = x.bit_len().div_ceil(degree);
    // A step of Newton's method doubles the bits that are right, less those of the degree and a margin.
    let added = bits.saturating_sub(degree.bit_len() + 6) / 2;
    if bits <= FLOAT_BITS || added == 0 {
        let dropped = x.bit_len().saturating_sub(64);
        let logarithm = (x >> dropped).to_f64().value().log2() + dropped as f64;
        return UBig::from(((logarithm / degree as f64).exp2() + 0.01) as u64);
    }
    let above = near_root(&(x >> (added * degree)), degree) + UBig::ONE;
    let (quotient, _) = quotient_and_remainder(&(x >> (added * (degree - 1))), &power(&above, degree - 1));
    ((above << added) * (degree - 1) + quotient) / degree
}
