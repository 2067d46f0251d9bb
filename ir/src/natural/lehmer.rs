//! Lehmer's method: many steps of Euclid's algorithm are found from the top two words, and applied at once.
//!
//! The steps so far are a matrix `m` of natural numbers with determinant one, for which the pair at the start
//! is `m` times the present pair. If the steps on the top bits of a pair leave both numbers larger than twice
//! every entry, then they keep both whole numbers positive (Möller, "On Schönhage's algorithm and subquadratic
//! integer gcd computation").

use super::Scratch;
use super::words::{BITS, join, trimmed};

type Steps = [[u64; 2]; 2];

const NONE: Steps = [[1, 0], [0, 1]];

/// The steps that keep both words above 2^33. The entries are below 2^31.
#[inline(always)]
fn steps_on_words(mut x: u64, mut y: u64) -> Steps {
    const FLOOR: u64 = 1 << 33;
    let [[mut a, mut b], [mut c, mut d]] = NONE;
    if x.min(y) < FLOOR {
        return NONE;
    }
    loop {
        let (quotient, rest) = (x / y, x % y);
        if rest < FLOOR {
            break;
        }
        (x, b, d) = (rest, b + quotient * a, d + quotient * c);
        let (quotient, rest) = (y / x, y % x);
        if rest < FLOOR {
            break;
        }
        (y, a, c) = (rest, a + quotient * b, c + quotient * d);
    }
    [[a, b], [c, d]]
}

/// Two rounds of those, which keep both above 2^65. The entries are below 2^63. One of the two has its top bit set.
fn steps_on_top(x: u128, y: u128) -> Option<Steps> {
    let first @ [[a, b], [c, d]] = steps_on_words((x >> BITS) as u64, (y >> BITS) as u64);
    if first == NONE {
        return None;
    }
    let combine = |x: u128, plus: u64, y: u128, minus: u64| {
        x.wrapping_mul(plus.into()).wrapping_sub(y.wrapping_mul(minus.into()))
    };
    let (x, y) = (combine(x, d, y, b), combine(y, a, x, c));
    let dropped = BITS - (x | y).leading_zeros();
    let [[e, f], [g, h]] = steps_on_words((x >> dropped) as u64, (y >> dropped) as u64);
    Some([[a * e + b * g, a * f + b * h], [c * e + d * g, c * f + d * h]])
}

/// Two numbers with as many words each.
pub(super) struct Pair(pub Scratch, pub Scratch);

impl Pair {
    pub(super) fn new(x: &[u64], y: &[u64]) -> Pair {
        let mut pair = Pair(Scratch::from_slice(x), Scratch::from_slice(y));
        pair.0.resize(x.len().max(y.len()), 0);
        pair.1.resize(x.len().max(y.len()), 0);
        pair
    }

    pub(super) fn parts(&self) -> [&[u64]; 2] {
        [trimmed(&self.0), trimmed(&self.1)]
    }

    /// Makes both smaller, by about a word, and keeps them above `2^floor`. Gives the steps, unless that cannot be done.
    pub(super) fn reduce(&mut self, floor: usize) -> Option<Steps> {
        let (x, y) = (&mut self.0[..], &mut self.1[..]);
        let shift = (x.last()? | y.last()?).leading_zeros();
        if x.len() < 2 || (x.len() - 1) * (BITS as usize) < floor + shift as usize {
            return None;
        }
        let top = |x: &[u64]| {
            let third = x.len().checked_sub(3).map_or(0, |index| x[index]);
            join(x[x.len() - 1], x[x.len() - 2]) << shift | u128::from(third) << shift >> BITS
        };
        let steps @ [[a, b], [c, d]] = steps_on_top(top(x), top(y))?;
        let times = |word: u64, factor: u64| (u128::from(word) * u128::from(factor)) as i128;
        let (mut x_carry, mut y_carry) = (0i64, 0i64);
        for (x, y) in x.iter_mut().zip(y.iter_mut()) {
            let x_sum = times(*x, d) - times(*y, b) + i128::from(x_carry);
            let y_sum = times(*y, a) - times(*x, c) + i128::from(y_carry);
            (*x, x_carry, *y, y_carry) =
                (x_sum as u64, (x_sum >> BITS) as i64, y_sum as u64, (y_sum >> BITS) as i64);
        }
        let length = trimmed(x).len().max(trimmed(y).len());
        self.0.truncate(length);
        self.1.truncate(length);
        Some(steps)
    }

    /// Multiplies it, as a row of a matrix, by further steps.
    pub(super) fn follow(&mut self, [[a, b], [c, d]]: Steps) {
        let times = |word: u64, factor: u64| u128::from(word) * u128::from(factor);
        let (mut x_carry, mut y_carry) = (0, 0);
        for (x, y) in self.0.iter_mut().zip(self.1.iter_mut()) {
            let x_sum = times(*x, a) + times(*y, c) + u128::from(x_carry);
            let y_sum = times(*x, b) + times(*y, d) + u128::from(y_carry);
            (*x, x_carry, *y, y_carry) =
                (x_sum as u64, (x_sum >> BITS) as u64, y_sum as u64, (y_sum >> BITS) as u64);
        }
        if x_carry | y_carry != 0 {
            self.0.push(x_carry);
            self.1.push(y_carry);
        }
    }
}
