//! Arithmetic on magnitudes: slices of words, the least significant first.
//!
//! These work where the numbers lie, on the heap. They cover what is linear or small, for which
//! copying to and from a library's own type would cost as much as the operation.

use std::cmp::Ordering;

const BITS: u32 = u64::BITS;

/// Neither may have a zero as its last word.
pub(crate) fn compare(x: &[u64], y: &[u64]) -> Ordering {
    x.len().cmp(&y.len()).then_with(|| x.iter().rev().cmp(y.iter().rev()))
}

/// Applies a step with a carry to each pair of words, and then to the rest of `long`.
#[inline(always)]
fn ripple(
    out: &mut [u64],
    long: &[u64],
    short: &[u64],
    step: impl Fn(u64, u64, bool) -> (u64, bool),
) -> bool {
    let mut carry = false;
    // Within a block the carry can stay in the processor's flag.
    let (short_blocks, _) = short.as_chunks::<8>();
    for ((out, x), y) in out.as_chunks_mut::<8>().0.iter_mut().zip(long.as_chunks::<8>().0).zip(short_blocks)
    {
        for index in 0..8 {
            (out[index], carry) = step(x[index], y[index], carry);
        }
    }
    let mut index = short_blocks.len() * 8;
    while index < short.len() || (carry && index < long.len()) {
        (out[index], carry) = step(long[index], short.get(index).copied().unwrap_or(0), carry);
        index += 1;
    }
    out[index..long.len()].copy_from_slice(&long[index..]);
    carry
}

/// `out` has one word more than `long`.
pub(crate) fn add(out: &mut [u64], long: &[u64], short: &[u64]) {
    out[long.len()] = ripple(out, long, short, u64::carrying_add).into();
}

/// `out` is as long as `large`, which is not less than `small`.
pub(crate) fn subtract(out: &mut [u64], large: &[u64], small: &[u64]) {
    ripple(out, large, small, u64::borrowing_sub);
}

/// Adds `x * factor` to `out`, or takes it away. Returns the word
/// that does not fit, with the last carry added.
#[inline(always)]
fn with_scaled<const SUBTRACTS: bool>(out: &mut [u64], x: &[u64], factor: u64) -> u64 {
    let step = if SUBTRACTS { u64::borrowing_sub } else { u64::carrying_add };
    let (out_blocks, out_rest) = out[..x.len()].as_chunks_mut::<4>();
    let (x_blocks, x_rest) = x.as_chunks::<4>();
    let mut excess = 0;
    match () {
        #[cfg(target_arch = "x86_64")]
        () if super::adx::is_available() => {
            let kernel = if SUBTRACTS { super::adx::subtract_scaled } else { super::adx::add_scaled };
            // SAFETY: the processor has the instructions.
            excess = unsafe { kernel(out_blocks, x_blocks, factor) };
        }
        () => {
            for (out, x) in out_blocks.iter_mut().zip(x_blocks) {
                excess = scaled_block(out, x, factor, excess, step);
            }
        }
    }
    for (out, &word) in out_rest.iter_mut().zip(x_rest) {
        excess = scaled_block(std::array::from_mut(out), &[word], factor, excess, step);
    }
    excess
}

/// Multiplying first leaves two unbroken chains of carries, which stay in the processor's flag.
#[inline(always)]
fn scaled_block<const N: usize>(
    out: &mut [u64; N],
    x: &[u64; N],
    factor: u64,
    mut excess: u64,
    step: impl Fn(u64, u64, bool) -> (u64, bool),
) -> u64 {
    let mut products = x.map(|word| word.carrying_mul(factor, 0));
    let mut carry = false;
    for (low, high) in &mut products {
        (*low, carry) = low.carrying_add(excess, carry);
        excess = *high;
    }
    excess += u64::from(std::mem::take(&mut carry));
    for (out, (low, _)) in out.iter_mut().zip(products) {
        (*out, carry) = step(*out, low, carry);
    }
    excess + u64::from(carry)
}

/// Writes `x * factor` to `out`, and returns the word that does not fit.
#[inline]
fn scale(out: &mut [u64], x: &[u64], factor: u64) -> u64 {
    let (out_blocks, out_rest) = out[..x.len()].as_chunks_mut::<4>();
    let (x_blocks, x_rest) = x.as_chunks::<4>();
    let replace = |_, product, _| (product, false);
    let blocks = out_blocks.iter_mut().zip(x_blocks);
    let mut carry = blocks.fold(0, |carry, (out, x)| scaled_block(out, x, factor, carry, replace));
    for (out, &word) in out_rest.iter_mut().zip(x_rest) {
        (*out, carry) = word.carrying_mul(factor, carry);
    }
    carry
}

/// Adds `x * factor` to `out`, and returns the word that does not fit.
#[inline]
fn add_scaled(out: &mut [u64], x: &[u64], factor: u64) -> u64 {
    with_scaled::<false>(out, x, factor)
}

/// Takes `x * factor` from `out`, and returns what the next word owes.
#[inline]
fn subtract_scaled(out: &mut [u64], x: &[u64], factor: u64) -> u64 {
    with_scaled::<true>(out, x, factor)
}

/// `out` is as long as both together, and `short` is not empty.
pub(crate) fn multiply(out: &mut [u64], long: &[u64], short: &[u64]) {
    if std::ptr::eq(long, short) {
        return square(out, long);
    }
    out[long.len()] = scale(out, long, short[0]);
    for (index, &factor) in short.iter().enumerate().skip(1) {
        out[index + long.len()] = add_scaled(&mut out[index..], long, factor);
    }
}

/// Each product of two different words is made once, and doubled.
fn square(out: &mut [u64], x: &[u64]) {
    out.fill(0);
    for (index, &factor) in x.iter().enumerate() {
        out[index + x.len()] = add_scaled(&mut out[2 * index + 1..], &x[index + 1..], factor);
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

/// A word with its top bit set, prepared so that dividing by it takes multiplications only.
#[derive(Clone, Copy)]
struct Divisor {
    word: u64,
    reciprocal: u64,
}

impl Divisor {
    fn new(word: u64) -> Divisor {
        Divisor { word, reciprocal: (join(!word, u64::MAX) / u128::from(word)) as u64 }
    }

    /// The quotient and remainder of two words, of which `high` is less than the divisor.
    #[inline(always)]
    fn divide(self, high: u64, low: u64) -> (u64, u64) {
        let estimate = (u128::from(high) * u128::from(self.reciprocal)).wrapping_add(join(high, low));
        let mut quotient = ((estimate >> BITS) as u64).wrapping_add(1);
        let mut rest = low.wrapping_sub(quotient.wrapping_mul(self.word));
        let is_too_large = rest > estimate as u64;
        quotient = quotient.wrapping_sub(is_too_large.into());
        rest = rest.wrapping_add(std::hint::select_unpredictable(is_too_large, self.word, 0));
        if rest >= self.word { (quotient + 1, rest - self.word) } else { (quotient, rest) }
    }
}

#[inline(always)]
fn join(high: u64, low: u64) -> u128 {
    u128::from(high) << BITS | u128::from(low)
}

/// The word at `index` of `x` shifted left by less than a word.
#[inline(always)]
fn shifted_word(x: &[u64], index: Option<usize>, shift: u32) -> u64 {
    let word = |index: Option<usize>| index.and_then(|index| x.get(index)).copied().unwrap_or(0);
    (join(word(index), word(index.and_then(|index| index.checked_sub(1)))) << shift >> BITS) as u64
}

/// Long division. `rest` starts as the dividend followed by a zero, and ends as the remainder.
/// `quotient` has as many words as `rest` has more than `divisor`, whose last word is not zero.
pub(crate) fn divide(quotient: &mut [u64], rest: &mut [u64], divisor: &[u64]) {
    // Each digit is estimated from the top words, shifted so that the divisor's top bit is set.
    let length = divisor.len();
    let shift = divisor[length - 1].leading_zeros();
    let [first, second] = [1, 2].map(|back| shifted_word(divisor, length.checked_sub(back), shift));
    let first = Divisor::new(first);
    if length == 1 {
        let mut carried = shifted_word(rest, Some(quotient.len()), shift);
        for (index, digit) in quotient.iter_mut().enumerate().rev() {
            (*digit, carried) = first.divide(carried, shifted_word(rest, Some(index), shift));
        }
        rest.fill(0);
        rest[0] = carried >> shift;
        return;
    }
    for (index, digit) in quotient.iter_mut().enumerate().rev() {
        let window = &mut rest[index..=index + length];
        let [high, middle, low] = [0, 1, 2].map(|back| shifted_word(window, Some(length - back), shift));
        *digit = u64::MAX;
        if high < first.word {
            let (estimate, left) = first.divide(high, middle);
            *digit = estimate - u64::from(u128::from(estimate) * u128::from(second) > join(left, low));
        }
        let mut top = i128::from(window[length]) - i128::from(subtract_scaled(window, divisor, *digit));
        while top < 0 {
            *digit -= 1;
            top += i128::from(add_scaled(window, divisor, 1));
        }
        window[length] = 0;
    }
}
