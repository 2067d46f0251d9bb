//! Signed integers of any size, built directly on the heap.

use std::cmp::Ordering;

use dashu_int::{IBig, Sign};
use plc_ir::natural::{self, words};
use plc_ir::term::{BoxHeader, BoxKind, Boxed};
use plc_ir::{Heap, Tag, Term};

use super::Number;

/// The sign and magnitude of an integer.
#[derive(Clone, Copy)]
pub(crate) struct Integer {
    is_negative: bool,
    magnitude: Magnitude,
}

#[derive(Clone, Copy)]
enum Magnitude {
    Word(u64),
    Words(Boxed),
}

impl Integer {
    #[inline]
    pub(crate) fn of(number: Number) -> Option<Integer> {
        let (is_negative, magnitude) = match number {
            Number::Int(value) => (value < 0, Magnitude::Word(value.unsigned_abs())),
            Number::Big(boxed) => (boxed.header().kind() == BoxKind::NegativeBig, Magnitude::Words(boxed)),
            _ => return None,
        };
        Some(Integer { is_negative, magnitude })
    }

    #[inline]
    fn words(&self) -> &[u64] {
        match &self.magnitude {
            Magnitude::Word(0) => &[],
            Magnitude::Word(word) => std::slice::from_ref(word),
            Magnitude::Words(boxed) => boxed.payload(),
        }
    }

    pub(crate) fn is_negative(self) -> bool {
        self.is_negative
    }

    pub(crate) fn is_zero(self) -> bool {
        self.words().is_empty()
    }

    pub(crate) fn negated(self) -> Integer {
        Integer { is_negative: !self.is_negative, ..self }
    }

    /// The value, if it is not negative and has at most two words.
    #[inline]
    pub(crate) fn as_wide(self) -> Option<u128> {
        match *self.words() {
            _ if self.is_negative => None,
            [] => Some(0),
            [low] => Some(low.into()),
            [low, high] => Some(u128::from(high) << u64::BITS | u128::from(low)),
            _ => None,
        }
    }

    pub(crate) fn to_ibig(self) -> IBig {
        IBig::from_parts(Sign::from(self.is_negative), natural::of_words(self.words()))
    }

    pub(crate) fn compare(self, other: Integer) -> Ordering {
        let by_magnitude = || words::compare(self.words(), other.words());
        let by_sign = other.is_negative.cmp(&self.is_negative);
        by_sign.then_with(|| if self.is_negative { by_magnitude().reverse() } else { by_magnitude() })
    }

    pub(crate) fn add(self, other: Integer, heap: &mut Heap) -> Number {
        let is_less = words::compare(self.words(), other.words()).is_lt();
        let (larger, smaller) = if is_less { (other, self) } else { (self, other) };
        let (large, small) = (larger.words(), smaller.words());
        if self.is_negative == other.is_negative {
            build(heap, larger.is_negative, large.len() + 1, |out| words::add(out, large, small))
        } else {
            build(heap, larger.is_negative, large.len(), |out| words::subtract(out, large, small))
        }
    }

    pub(crate) fn multiply(self, other: Integer, heap: &mut Heap) -> Number {
        let (x, y) = (self.words(), other.words());
        let is_negative = self.is_negative != other.is_negative;
        build(heap, is_negative, x.len() + y.len(), |out| natural::multiply(out, x, y))
    }

    /// Combines the words of two numbers that are not negative. `combine` must keep zeros.
    pub(crate) fn bitwise(self, other: Integer, heap: &mut Heap, combine: fn(u64, u64) -> u64) -> Number {
        let (x, y) = (self.words(), other.words());
        let is_mask = combine(u64::MAX, 0) == 0;
        let length = if is_mask { x.len().min(y.len()) } else { x.len().max(y.len()) };
        let word = |words: &[u64], index: usize| words.get(index).copied().unwrap_or(0);
        build(heap, false, length, |out| {
            out.iter_mut().enumerate().for_each(|(index, out)| *out = combine(word(x, index), word(y, index)))
        })
    }

    /// The quotient, rounded toward zero. The divisor is not zero.
    pub(crate) fn quotient(self, divisor: Integer, heap: &mut Heap) -> Number {
        let is_negative = self.is_negative != divisor.is_negative;
        let (x, y) = (self.words(), divisor.words());
        // A short quotient depends only on the top words, unless their remainder is less than it:
        // the lower words of the divisor can take at most that much away.
        let dropped = y.len().saturating_sub(x.len().saturating_sub(y.len()) + 3);
        if dropped > 0 && x.len() >= y.len() {
            let (quotient, remainder) = divide(&x[dropped..], &y[dropped..], [is_negative, false], heap);
            if Integer::of(remainder).is_some_and(|remainder| remainder.words().len() > x.len() - y.len() + 1)
            {
                return quotient;
            }
        }
        self.divide(divisor, heap).0
    }

    /// The quotient, rounded toward zero, and the remainder. The divisor is not zero.
    pub(crate) fn divide(self, divisor: Integer, heap: &mut Heap) -> (Number, Number) {
        divide(
            self.words(),
            divisor.words(),
            [self.is_negative != divisor.is_negative, self.is_negative],
            heap,
        )
    }
}

#[inline]
pub(super) fn of_wide(value: u128, heap: &mut Heap) -> Number {
    let words = [value as u64, (value >> u64::BITS) as u64];
    i64::try_from(value)
        .map_or_else(|_| build(heap, false, 2, |out| out.copy_from_slice(&words)), Number::Int)
}

fn divide(x: &[u64], y: &[u64], are_negative: [bool; 2], heap: &mut Heap) -> (Number, Number) {
    let digits = (x.len() + 1).saturating_sub(y.len());
    let (mut quotient, mut rest) = (Draft::new(heap, digits), Draft::new(heap, x.len() + 1));
    rest.words()[..x.len()].copy_from_slice(x);
    rest.words()[x.len()] = 0;
    if digits > 0 {
        natural::divide(quotient.words(), rest.words(), y);
    }
    let remainder = rest.finish(are_negative[1], heap);
    (quotient.finish(are_negative[0], heap), remainder)
}

#[inline(always)]
fn build(heap: &mut Heap, is_negative: bool, length: usize, fill: impl FnOnce(&mut [u64])) -> Number {
    let mut draft = Draft::new(heap, length);
    fill(draft.words());
    draft.finish(is_negative, heap)
}

/// Heap cells for a header and a magnitude that is being computed.
struct Draft {
    header: *mut u64,
    length: usize,
}

impl Draft {
    #[inline]
    fn new(heap: &mut Heap, length: usize) -> Draft {
        let header = heap.allocate(1 + length).cast::<u64>();
        // SAFETY: the cell was just allocated. It may follow a variable, so it must be set.
        unsafe { header.write(0) };
        Draft { header, length }
    }

    #[inline]
    fn words(&mut self) -> &mut [u64] {
        // SAFETY: the cells belong to this draft alone, and heap memory always reads as some word.
        unsafe { std::slice::from_raw_parts_mut(self.header.add(1), self.length) }
    }

    /// Gives back the cells that the number does not need, if they are the last on the heap.
    #[inline]
    fn finish(mut self, is_negative: bool, heap: &mut Heap) -> Number {
        let length = self.words().iter().rposition(|&word| word != 0).map_or(0, |last| last + 1);
        let low = i128::from(self.words().first().copied().unwrap_or(0));
        let small = i64::try_from(if is_negative { -low } else { low }).ok().filter(|_| length <= 1);
        let kind = if is_negative { BoxKind::NegativeBig } else { BoxKind::PositiveBig };
        // SAFETY: the header and `length` words are a whole box, and nothing refers to the rest.
        let term = unsafe {
            self.header.write(BoxHeader::new(kind, length * size_of::<u64>()).bits());
            if heap.top() == self.header.add(1 + self.length).cast() {
                heap.set_top(self.header.add(if small.is_some() { 0 } else { 1 + length }).cast());
            }
            Term::from_pointer(Tag::Boxed, self.header.cast())
        };
        small.map_or_else(|| Number::Big(Boxed::of(term).expect("the term is a box")), Number::Int)
    }
}

#[cfg(test)]
mod tests {
    use dashu_int::UBig;
    use dashu_int::ops::DivRem;

    use super::super::Exact;
    use super::*;

    /// Runs of zeros and ones provoke the carries and the corrections of long division.
    fn random_integer(rng: &mut fastrand::Rng) -> IBig {
        let length = [rng.usize(0..4), rng.usize(0..12), rng.usize(0..120)][rng.usize(0..3)];
        let word = |_| {
            [0, 1, u64::MAX, u64::MAX - 1, 1 << 63, rng.u64(..), rng.u64(..) >> rng.u32(0..64)]
                [rng.usize(0..7)]
        };
        let magnitude = UBig::from_words(&(0..length).map(word).collect::<Vec<_>>());
        IBig::from_parts(Sign::from(rng.bool()), magnitude)
    }

    #[test]
    fn every_operation_agrees_with_the_library() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let heap = &mut Heap::with_capacity(1 << 12);
            // SAFETY: the heap has this many cells, which the kernels expect to be readable.
            unsafe { heap.base().write_bytes(0xA5, 1 << 12) };
            let (mut x, y) = (random_integer(&mut rng), random_integer(&mut rng));
            if rng.bool() {
                x = &y * IBig::from(rng.u128(..) >> rng.u32(0..128)) + rng.i8(-1..=1);
            }
            let [left, right] = [&x, &y].map(|value| Integer::of(value.clone().on(heap)).unwrap());
            let value = |number: Number| {
                let value = Integer::of(number).unwrap().to_ibig();
                assert_eq!(matches!(number, Number::Int(_)), i64::try_from(&value).is_ok());
                value
            };
            assert_eq!(left.compare(right), x.cmp(&y));
            assert_eq!(value(left.add(right, heap)), &x + &y);
            assert_eq!(value(left.add(right.negated(), heap)), &x - &y);
            assert_eq!(value(left.multiply(right, heap)), &x * &y);
            assert_eq!(value(left.multiply(left, heap)), &x * &x);
            if !left.is_negative() && !right.is_negative() {
                assert_eq!(value(left.bitwise(right, heap, |x, y| x & y)), &x & &y);
                assert_eq!(value(left.bitwise(right, heap, |x, y| x ^ y)), &x ^ &y);
            }
            if !y.is_zero() {
                let (quotient, remainder) = left.divide(right, heap);
                assert_eq!((value(quotient), value(remainder)), (&x).div_rem(&y));
                assert_eq!(value(left.quotient(right, heap)), &x / &y);
            }
        }
    }
}
