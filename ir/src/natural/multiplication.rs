//! Products: row by row, by Karatsuba's method, or by a transform, according to their size.

use dashu_int::UBig;

use super::words::{BITS, Rows, add_to, add_word, compare, subtract, subtract_from, subtract_word, trimmed};
use super::zeros;

/// From so many words in the shorter factor on, three products of half the size are quicker than one.
const KARATSUBA_WORDS: usize = 32;
const KARATSUBA_SQUARE_WORDS: usize = 56;
const TRANSFORM_WORDS: usize = 180;

/// `out` is as long as both together.
#[inline]
pub fn multiply(out: &mut [u64], x: &[u64], y: &[u64]) {
    let (long, short) = if x.len() < y.len() { (y, x) } else { (x, y) };
    match short.len() {
        0 => out.fill(0),
        4..KARATSUBA_SQUARE_WORDS if std::ptr::eq(long, short) => square_by_rows(out, long),
        1..KARATSUBA_WORDS => by_rows(out, long, short),
        _ => multiply_large(out, long, short),
    }
}

fn by_rows(out: &mut [u64], long: &[u64], short: &[u64]) {
    let rows = Rows::new();
    out[long.len()] = rows.scale(out, long, short[0]);
    for (index, &factor) in short.iter().enumerate().skip(1) {
        out[index + long.len()] = rows.add_scaled(&mut out[index..], long, factor);
    }
}

/// Each product of two different words is made once, and doubled.
fn square_by_rows(out: &mut [u64], x: &[u64]) {
    let rows = Rows::new();
    out[0] = 0;
    out[x.len()] = rows.scale(&mut out[1..], &x[1..], x[0]);
    for (index, &factor) in x.iter().enumerate().skip(1) {
        out[index + x.len()] = rows.add_scaled(&mut out[2 * index + 1..], &x[index + 1..], factor);
    }
    let (mut shifted_out, mut carry) = (0, false);
    for ([low, high], &word) in out.as_chunks_mut::<2>().0.iter_mut().zip(x) {
        let doubled = (*low << 1 | shifted_out, *high << 1 | *low >> (BITS - 1));
        let (square_low, square_high) = word.carrying_mul(word, 0);
        shifted_out = *high >> (BITS - 1);
        (*low, carry) = doubled.0.carrying_add(square_low, carry);
        (*high, carry) = doubled.1.carrying_add(square_high, carry);
    }
}

fn multiply_large(out: &mut [u64], long: &[u64], short: &[u64]) {
    if short.len() >= TRANSFORM_WORDS {
        #[cfg(target_arch = "x86_64")]
        if let Some(transform) = super::transform::Transform::new() {
            return match short.len() {
                super::transform::MAX_WORDS.. => by_halves(out, long, short),
                _ => by_transform(transform, out, long, short),
            };
        }
        // Without vector instructions, the library's own methods are the best at hand.
        let product = UBig::from_words(long) * UBig::from_words(short);
        out.fill(0);
        return out[..product.as_words().len()].copy_from_slice(product.as_words());
    }
    by_halves(out, long, short);
}

/// Multiplies each piece of `long` by itself.
fn by_pieces(out: &mut [u64], long: &[u64], short: &[u64], piece_length: usize) {
    let mut overlap = zeros(short.len());
    for (index, piece) in long.chunks(piece_length).enumerate() {
        let out = &mut out[index * piece_length..][..piece.len() + short.len()];
        if index > 0 {
            overlap.copy_from_slice(&out[..short.len()]);
        }
        multiply(out, piece, short);
        add_to(out, &overlap);
    }
}

/// Writes the distance between the halves of `x`, and says whether the high one is the larger.
fn distance(out: &mut [u64], x: &[u64]) -> bool {
    let (low, high) = x.split_at(out.len());
    let (low, high) = (trimmed(low), trimmed(high));
    let is_high_larger = compare(low, high).is_lt();
    let (large, small) = if is_high_larger { (high, low) } else { (low, high) };
    subtract(&mut out[..large.len()], large, small);
    is_high_larger
}

/// Karatsuba: the middle of the product is the sum of the outer two, less the product of the halves' differences.
fn by_halves(out: &mut [u64], long: &[u64], short: &[u64]) {
    let half = long.len().div_ceil(2);
    if short.len() <= half {
        return by_pieces(out, long, short, short.len());
    }
    const ON_STACK: usize = 4 * 32;
    let mut space = smallvec::SmallVec::<[u64; ON_STACK]>::from_elem(0, 4 * half);
    let (differences, inner) = space.split_at_mut(2 * half);
    let (first, second) = differences.split_at_mut(half);
    let is_first_negative = distance(first, long);
    let is_square = std::ptr::eq(long, short);
    let is_negative = !is_square && distance(second, short) != is_first_negative;
    multiply(inner, first, if is_square { first } else { second });
    let (low, high) = out.split_at_mut(2 * half);
    multiply(low, &long[..half], &short[..half]);
    multiply(high, &long[half..], &short[half..]);

    let middle = differences;
    middle.copy_from_slice(low);
    let carry = u64::from(add_to(middle, high));
    let carry = match is_negative {
        true => carry + u64::from(add_to(middle, inner)),
        false => carry - u64::from(subtract_from(middle, inner)),
    };
    add_to(&mut out[half..], middle);
    add_word(&mut out[3 * half..], carry);
}

/// A transform of length `n` gives the product modulo `2^(64 n) - 1`, and `n` is a power of two.
#[cfg(target_arch = "x86_64")]
fn by_transform(transform: super::transform::Transform, out: &mut [u64], long: &[u64], short: &[u64]) {
    let (whole, piece) = (out.len().next_power_of_two(), (4 * short.len()).next_power_of_two());
    if whole > piece {
        return by_pieces(out, long, short, piece - short.len());
    }
    let (length, excess) = (whole / 2, out.len() - whole / 2);
    if excess > length / 2 {
        transform.multiply(out, long, short, whole);
        return;
    }
    if long.len() > length {
        return by_pieces(out, long, short, length - short.len());
    }
    // The product is `wrapped + turns * (2^(64 length) - 1)`, and its lowest words tell the turns.
    let (wrapped, turns) = out.split_at_mut(length);
    let carry = transform.multiply(wrapped, long, short, length);
    if add_to(wrapped, &carry) {
        add_word(wrapped, 1);
    }
    let mut lowest = zeros(2 * excess);
    multiply(&mut lowest, &long[..excess], &short[..excess]);
    turns.copy_from_slice(&wrapped[..excess]);
    subtract_from(turns, &lowest[..excess]);
    let borrow = subtract_from(wrapped, turns);
    subtract_word(turns, borrow.into());
}
