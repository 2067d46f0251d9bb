//! Arithmetic on natural numbers of any size.
//!
//! The lower modules work on slices of words, the least significant first, and so where the numbers lie.
//! The library's type holds intermediate values. Its own products, quotients and divisors are several
//! times slower, so whatever may be large goes through the functions here.

mod decimal;
mod division;
mod gcd;
mod lehmer;
mod modular;
mod multiplication;
mod roots;
#[cfg(test)]
mod tests;
#[cfg(target_arch = "x86_64")]
mod transform;
pub mod words;
#[cfg(target_arch = "x86_64")]
mod x86;

use dashu_int::UBig;
use dashu_int::ops::BitTest;
use smallvec::{SmallVec, smallvec};

pub use decimal::decimal;
pub use division::divide;
pub use gcd::{gcd, word_gcd};
pub use modular::modular_power;
pub use multiplication::multiply;
pub use roots::root;

/// Room for words, which is on the stack if they are few.
type Scratch = SmallVec<[u64; 32]>;

fn zeros(length: usize) -> Scratch {
    smallvec![0; length]
}

/// The library holds up to two words without allocating, if it is given them as an integer.
#[inline]
pub fn of_words(words: &[u64]) -> UBig {
    match *words::trimmed(words) {
        [word] => word.into(),
        [low, high] => words::join(high, low).into(),
        ref words => UBig::from_words(words),
    }
}

pub fn product(x: &UBig, y: &UBig) -> UBig {
    if let (&[x], &[y]) = (x.as_words(), y.as_words()) {
        return (u128::from(x) * u128::from(y)).into();
    }
    if x.is_one() || y.is_one() {
        return if x.is_one() { y } else { x }.clone();
    }
    let (x, y) = (x.as_words(), y.as_words());
    let mut out = zeros(x.len() + y.len());
    multiply(&mut out, x, y);
    of_words(&out)
}

/// The divisor is not zero.
pub fn quotient_and_remainder(x: &UBig, divisor: &UBig) -> (UBig, UBig) {
    let (words, divisor) = (x.as_words(), divisor.as_words());
    if let (&[x], &[divisor]) = (words, divisor) {
        return ((x / divisor).into(), (x % divisor).into());
    }
    if words.len() < divisor.len() {
        return (UBig::ZERO, x.clone());
    }
    let mut space = zeros(2 * (words.len() + 1) - divisor.len());
    let (rest, quotient) = space.split_at_mut(words.len() + 1);
    rest[..words.len()].copy_from_slice(words);
    divide(quotient, rest, divisor);
    (of_words(quotient), of_words(&rest[..divisor.len()]))
}

/// For a divisor that is known to leave no remainder.
pub fn exact_quotient(x: UBig, divisor: &UBig) -> UBig {
    match *divisor.as_words() {
        [1] => x,
        [word] if x.as_words().len() > 1 => {
            let mut quotient = zeros(x.as_words().len());
            division::divide_exactly(&mut quotient, x.as_words(), word);
            of_words(&quotient)
        }
        _ => quotient_and_remainder(&x, divisor).0,
    }
}

pub fn power(base: &UBig, exponent: usize) -> UBig {
    let Some(twos) = base.trailing_zeros().filter(|_| exponent > 0) else { return UBig::from(exponent == 0) };
    let odd = base >> twos;
    let mut result = odd.clone();
    for bit in (0..exponent.bit_len() - 1).rev().take_while(|_| !odd.is_one()) {
        result = product(&result, &result);
        if exponent >> bit & 1 == 1 {
            result = product(&result, &odd);
        }
    }
    result << (twos * exponent)
}
