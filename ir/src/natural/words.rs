//! What takes one pass over the words of a number.

use std::cmp::Ordering;

pub(super) const BITS: u32 = u64::BITS;

/// Both have one length, or neither has a zero as its last word.
pub fn compare(x: &[u64], y: &[u64]) -> Ordering {
    x.len().cmp(&y.len()).then_with(|| x.iter().rev().cmp(y.iter().rev()))
}

/// Without the zeros at its end.
#[inline]
pub fn trimmed(x: &[u64]) -> &[u64] {
    &x[..x.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1)]
}

#[inline(always)]
pub(super) fn join(high: u64, low: u64) -> u128 {
    u128::from(high) << BITS | u128::from(low)
}

/// The sum or the difference of `x` and `y`, as far as `y` goes, and the carry. With no `x`, that is `out` itself.
#[inline(always)]
fn ripple<const SUBTRACTS: bool>(out: &mut [u64], x: Option<&[u64]>, y: &[u64]) -> bool {
    let (out, x) = (&mut out[..y.len()], x.map(|x| &x[..y.len()]));
    #[cfg(target_arch = "x86_64")]
    {
        let out = out.as_mut_ptr();
        // SAFETY: all three have this many words.
        unsafe { super::x86::ripple::<SUBTRACTS>(out, x.map_or(out, <[u64]>::as_ptr), y.as_ptr(), y.len()) }
    }
    #[cfg(not(target_arch = "x86_64"))]
    {
        let step = if SUBTRACTS { u64::borrowing_sub } else { u64::carrying_add };
        let mut carry = false;
        for (index, (out, &y)) in out.iter_mut().zip(y).enumerate() {
            (*out, carry) = step(x.map_or(*out, |x| x[index]), y, carry);
        }
        carry
    }
}

/// Returns the carry.
#[inline]
pub(super) fn add_word(out: &mut [u64], mut word: u64) -> bool {
    for out in out {
        let carry;
        (*out, carry) = out.overflowing_add(word);
        if !carry {
            return false;
        }
        word = 1;
    }
    word != 0
}

/// Returns the borrow.
#[inline]
pub(super) fn subtract_word(out: &mut [u64], mut word: u64) -> bool {
    for out in out {
        let borrow;
        (*out, borrow) = out.overflowing_sub(word);
        if !borrow {
            return false;
        }
        word = 1;
    }
    word != 0
}

/// `x` is not longer than `out`. Returns the carry.
pub(super) fn add_to(out: &mut [u64], x: &[u64]) -> bool {
    ripple::<false>(out, None, x) && add_word(&mut out[x.len()..], 1)
}

/// `x` is not longer than `out`. Returns the borrow.
pub(super) fn subtract_from(out: &mut [u64], x: &[u64]) -> bool {
    ripple::<true>(out, None, x) && subtract_word(&mut out[x.len()..], 1)
}

/// `out` has one word more than `long`.
pub fn add(out: &mut [u64], long: &[u64], short: &[u64]) {
    let carry = ripple::<false>(out, Some(long), short);
    let rest = &mut out[short.len()..long.len()];
    if !rest.is_empty() {
        rest.copy_from_slice(&long[short.len()..]);
    }
    out[long.len()] = add_word(rest, carry.into()).into();
}

/// `out` is as long as `large`, which is not less than `small`.
pub fn subtract(out: &mut [u64], large: &[u64], small: &[u64]) {
    let borrow = ripple::<true>(out, Some(large), small);
    let rest = &mut out[small.len()..];
    if !rest.is_empty() {
        rest.copy_from_slice(&large[small.len()..]);
        subtract_word(rest, borrow.into());
    }
}

/// Whether to take the fastest loops. It is asked once for many rows.
#[derive(Clone, Copy)]
pub(super) struct Rows {
    #[cfg(target_arch = "x86_64")]
    has_two_carries: bool,
}

macro_rules! row {
    ($(#[$comment:meta])* $name:ident, |$word:ident, $low:ident| $combined:expr) => {
        $(#[$comment])*
        #[inline(always)]
        pub(super) fn $name(self, out: &mut [u64], x: &[u64], factor: u64) -> u64 {
            let out = &mut out[..x.len()];
            #[cfg(target_arch = "x86_64")]
            if self.has_two_carries {
                // SAFETY: the processor has the instructions, and both have this many words.
                return unsafe { super::x86::$name(out.as_mut_ptr(), x.as_ptr(), x.len(), factor) };
            }
            out.iter_mut().zip(x).fold(0, |excess, (out, x)| {
                let ($word, ($low, high)) = (*out, x.carrying_mul(factor, excess));
                let carry: bool;
                (*out, carry) = $combined;
                high + u64::from(carry)
            })
        }
    };
}

impl Rows {
    #[inline(always)]
    pub(super) fn new() -> Rows {
        Rows {
            #[cfg(target_arch = "x86_64")]
            has_two_carries: super::x86::has_two_carries(),
        }
    }

    row!(
        /// Writes `x * factor` to `out`, and returns the word that does not fit.
        scale, |_word, low| (low, false)
    );
    row!(
        /// Adds `x * factor` to `out`, and returns the word that does not fit.
        add_scaled, |word, low| word.overflowing_add(low)
    );
    row!(
        /// Takes `x * factor` from `out`, and returns what the next word owes.
        subtract_scaled, |word, low| word.overflowing_sub(low)
    );
}

/// By less than a word, in place. What leaves at the top is lost.
pub(super) fn shift_left(x: &mut [u64], bits: u32) {
    let mut below = 0;
    for word in x {
        (*word, below) = ((join(*word, below) << (bits % BITS) >> BITS) as u64, *word);
    }
}

/// By less than a word, in place.
pub(super) fn shift_right(x: &mut [u64], bits: u32) {
    let mut above = 0;
    for word in x.iter_mut().rev() {
        (*word, above) = ((join(above, *word) >> (bits % BITS)) as u64, *word);
    }
}

/// The inverse of an odd word, modulo 2^64. Each step of Newton's method doubles the bits that are right.
pub(super) fn inverse_of_odd(word: u64) -> u64 {
    (0..5).fold(word, |inverse, _| inverse.wrapping_mul(2u64.wrapping_sub(word.wrapping_mul(inverse))))
}

#[cfg(all(test, target_arch = "x86_64"))]
mod tests {
    use super::Rows;

    #[test]
    fn the_portable_rows_agree_with_those_in_use() {
        let (portable, mut rng) = (Rows { has_two_carries: false }, fastrand::Rng::with_seed(1));
        for length in 0..40 {
            let mut word = || if rng.bool() { u64::MAX } else { rng.u64(..) };
            let [x, start] = [(); 2].map(|()| Vec::from_iter((0..length).map(|_| word())));
            for row in [Rows::scale, Rows::add_scaled, Rows::subtract_scaled] {
                let (mut one, mut other, factor) = (start.clone(), start.clone(), word());
                assert_eq!(row(portable, &mut one, &x, factor), row(Rows::new(), &mut other, &x, factor));
                assert_eq!(one, other);
            }
        }
    }
}
