//! Quotients and remainders: by one word, digit by digit, by halves as Burnikel and Ziegler do, or by a reciprocal.
//!
//! Dividing by a word through its reciprocal follows Möller and Granlund, "Improved division by invariant integers".

use std::hint::select_unpredictable;

use dashu_int::UBig;

use super::words::{
    BITS, Rows, add_to, add_word, compare, inverse_of_odd, join, shift_left, shift_right, subtract_from,
    subtract_word, trimmed,
};
use super::{multiply, product, quotient_and_remainder, zeros};

/// With a quotient and a divisor of this many words, halving wins.
const HALVING_WORDS: usize = 56;
/// And with this many, a reciprocal.
const RECIPROCAL_WORDS: usize = 700;

/// A word with its top bit set, prepared so that dividing by it takes multiplications only.
#[derive(Clone, Copy)]
pub(super) struct Divisor {
    word: u64,
    reciprocal: u64,
}

impl Divisor {
    #[inline]
    pub(super) const fn new(word: u64) -> Divisor {
        Divisor { word, reciprocal: (((!word as u128) << BITS | u64::MAX as u128) / word as u128) as u64 }
    }

    /// The quotient and remainder of two words, of which `high` is less than the divisor.
    #[inline(always)]
    pub(super) fn divide(self, high: u64, low: u64) -> (u64, u64) {
        let estimate = (u128::from(high) * u128::from(self.reciprocal)).wrapping_add(join(high, low));
        let mut quotient = ((estimate >> BITS) as u64).wrapping_add(1);
        let mut rest = low.wrapping_sub(quotient.wrapping_mul(self.word));
        let is_too_large = rest > estimate as u64;
        quotient = quotient.wrapping_sub(is_too_large.into());
        rest = rest.wrapping_add(select_unpredictable(is_too_large, self.word, 0));
        if rest >= self.word {
            std::hint::cold_path();
            return (quotient + 1, rest - self.word);
        }
        (quotient, rest)
    }
}

/// The high word of the two, once they are shifted left by less than a word.
#[inline(always)]
fn shifted(high: u64, low: u64, shift: u32) -> u64 {
    (join(high, low) << (shift % BITS) >> BITS) as u64
}

/// `rest` starts as the dividend followed by a zero, and its low words end as the remainder, with zeros above.
/// `quotient` has as many words as `rest` has more than `divisor`, whose last word is not zero.
#[inline]
pub fn divide(quotient: &mut [u64], rest: &mut [u64], divisor: &[u64]) {
    match *divisor {
        [word] => by_word(quotient, rest, word),
        _ if quotient.len().min(divisor.len()) < HALVING_WORDS => by_digits(quotient, rest, divisor),
        _ => by_blocks(quotient, rest, divisor),
    }
}

fn by_word(quotient: &mut [u64], rest: &mut [u64], word: u64) {
    let shift = word.leading_zeros();
    let (divisor, mut high) = (Divisor::new(word << shift), rest[quotient.len() - 1]);
    let mut carried = shifted(0, high, shift);
    for (digit, &low) in quotient[1..].iter_mut().zip(&*rest).rev() {
        (*digit, carried) = divisor.divide(carried, shifted(high, low, shift));
        high = low;
    }
    (quotient[0], carried) = divisor.divide(carried, high << shift);
    rest.fill(0);
    rest[0] = carried >> shift;
}

/// Long division. The top words of `rest`, as many as the divisor has, must be less than that.
fn by_digits(quotient: &mut [u64], rest: &mut [u64], divisor: &[u64]) {
    // Each digit is estimated from the top words, shifted so that the divisor's top bit is set.
    let (length, rows) = (divisor.len(), Rows::new());
    let shift = divisor[length - 1].leading_zeros();
    let below = |words: &[u64]| length.checked_sub(3).map_or(0, |index| words[index]);
    let first = Divisor::new(shifted(divisor[length - 1], divisor[length - 2], shift));
    let second = shifted(divisor[length - 2], below(divisor), shift);
    for (index, digit) in quotient.iter_mut().enumerate().rev() {
        let window = &mut rest[index..=index + length];
        let [top, high, middle] = [window[length], window[length - 1], window[length - 2]];
        let leading = shifted(top, high, shift);
        *digit = u64::MAX;
        if leading < first.word {
            let (estimate, left) = first.divide(leading, shifted(high, middle, shift));
            let low = shifted(middle, below(window), shift);
            *digit = estimate - u64::from(u128::from(estimate) * u128::from(second) > join(left, low));
        }
        if *digit != 0 {
            let mut owed = rows.subtract_scaled(window, divisor, *digit).saturating_sub(top);
            while owed > 0 {
                *digit -= 1;
                owed -= u64::from(add_to(&mut window[..length], divisor));
            }
            window[length] = 0;
        }
    }
}

/// Takes the quotient in blocks that are no longer than the divisor.
fn by_blocks(quotient: &mut [u64], rest: &mut [u64], divisor: &[u64]) {
    let (length, shift) = (divisor.len(), divisor[divisor.len() - 1].leading_zeros());
    let mut space = zeros(2 * length);
    let (normal, product) = space.split_at_mut(length);
    normal.copy_from_slice(divisor);
    shift_left(normal, shift);
    shift_left(rest, shift);
    let is_long = quotient.len().min(length) >= RECIPROCAL_WORDS;
    let blocks = (quotient.len() / length * 2).max(2);
    let size = if is_long { quotient.len().div_ceil(blocks).min(length - 1) } else { length };
    let inverse = is_long.then(|| reciprocal(&normal[length - size - 1..]));
    for (index, block) in quotient.chunks_mut(size).enumerate().rev() {
        let rest = &mut rest[index * size..][..block.len() + length];
        match &inverse {
            Some(inverse) => by_reciprocal(block, rest, normal, inverse.as_words(), size + 1),
            None => by_halves(block, rest, normal, product),
        }
    }
    shift_right(&mut rest[..length], shift);
}

/// As [`by_digits`], for a divisor with its top bit set and a quotient that is no longer. `product` is room for as many words.
fn by_halves(quotient: &mut [u64], rest: &mut [u64], divisor: &[u64], product: &mut [u64]) {
    let (digits, length) = (quotient.len(), divisor.len());
    if digits < HALVING_WORDS / 2 {
        return by_digits(quotient, rest, divisor);
    }
    if digits == length {
        let (low, high) = quotient.split_at_mut(digits / 2);
        by_halves(high, &mut rest[low.len()..], divisor, product);
        return by_halves(low, &mut rest[..low.len() + length], divisor, product);
    }
    // The top words of the divisor give the quotient, or up to two more.
    let (ignored, top) = divisor.split_at(length - digits);
    let upper = &mut rest[ignored.len()..];
    if compare(&upper[digits..], top).is_lt() {
        by_halves(quotient, upper, top, product);
    } else {
        quotient.fill(u64::MAX);
        upper[digits..].fill(0);
        add_to(upper, top);
    }
    multiply(&mut product[..length], quotient, ignored);
    let mut is_negative = subtract_from(&mut rest[..=length], &product[..length]);
    while is_negative {
        subtract_word(quotient, 1);
        is_negative = !add_to(&mut rest[..=length], divisor);
    }
}

/// `2^(128 n) / divisor` to within a few units, for `n` words with the top bit set, by Newton's method.
fn reciprocal(divisor: &[u64]) -> UBig {
    let (length, whole) = (divisor.len(), UBig::from_words(divisor));
    if length < RECIPROCAL_WORDS / 4 {
        return quotient_and_remainder(&(UBig::ONE << (128 * length)), &whole).0;
    }
    let half = length / 2 + 1;
    let near = reciprocal(&divisor[length - half..]);
    let (one, almost_one) = (UBig::ONE << (64 * (length + half)), product(&whole, &near));
    let correction = |error: UBig| product(&near, &(error >> (64 * (half - 1)))) >> (64 * (half + 1));
    let scaled = &near << (64 * (length - half));
    if almost_one <= one {
        scaled + correction(one - almost_one)
    } else {
        scaled - correction(almost_one - one)
    }
}

/// As [`by_halves`], with the [`reciprocal`] of the top `precision` words of the divisor, which outnumber the quotient's.
fn by_reciprocal(quotient: &mut [u64], rest: &mut [u64], divisor: &[u64], inverse: &[u64], precision: usize) {
    let top = &rest[divisor.len() - 1..];
    let mut product = zeros(top.len() + inverse.len());
    multiply(&mut product, top, inverse);
    match product[precision + 1..].split_at(quotient.len()) {
        (estimate, above) if above.iter().all(|&word| word == 0) => quotient.copy_from_slice(estimate),
        _ => quotient.fill(u64::MAX),
    }
    product.resize(rest.len(), 0);
    multiply(&mut product, quotient, divisor);
    let mut is_negative = subtract_from(rest, &product);
    while is_negative {
        subtract_word(quotient, 1);
        is_negative = !add_to(rest, divisor);
    }
    while compare(trimmed(rest), divisor).is_ge() {
        add_word(quotient, 1);
        subtract_from(rest, divisor);
    }
}

/// The remainder of a division by a word that is not zero.
pub(super) fn remainder_by_word(x: &[u64], word: u64) -> u64 {
    const GROUP: usize = 8;
    let remainder = |high: u64, low: u64| (join(high, low) % u128::from(word)) as u64;
    // Up to sixteen products of a word and a remainder must fit in two words.
    if word.leading_zeros() < 4 || x.len() < 4 * GROUP {
        return x.iter().rev().fold(0, |high, &low| remainder(high, low));
    }
    // Each word is weighed with the remainder of its place, and those products do not wait for each other.
    let mut weights = [remainder(0, 1); GROUP + 2];
    (1..GROUP + 2).for_each(|place| weights[place] = remainder(weights[place - 1], 0));
    let (groups, top) = x.as_chunks::<GROUP>();
    let mut sum = u128::from(remainder_by_word(top, word));
    for group in groups.iter().rev() {
        let weighed = |word: u64, place: usize| u128::from(word) * u128::from(weights[place]);
        let own: u128 = (0..GROUP).map(|place| weighed(group[place], place)).sum();
        sum = own + weighed(sum as u64, GROUP) + weighed((sum >> BITS) as u64, GROUP + 1);
    }
    (sum % u128::from(word)) as u64
}

/// For a word that leaves no remainder. Each digit, from the lowest, is the one that clears a word of `x`.
pub(super) fn divide_exactly(quotient: &mut [u64], x: &[u64], word: u64) {
    let twos = word.trailing_zeros();
    let (odd, inverse, mut owed) = (word >> twos, inverse_of_odd(word >> twos), 0);
    for (index, digit) in quotient.iter_mut().enumerate() {
        let own = (join(x.get(index + 1).copied().unwrap_or(0), x[index]) >> (twos % BITS)) as u64;
        let (left, borrow) = own.overflowing_sub(owed);
        *digit = left.wrapping_mul(inverse);
        owed = digit.carrying_mul(odd, 0).1 + u64::from(borrow);
    }
}
