//! Sums and products of rationals.
//!
//! The library's type reduces whatever it is given, which for a number that is already reduced is a
//! long greatest common divisor in vain. These work on the parts, and only divide by short factors.

use dashu_int::ops::{Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use plc_ir::Heap;

use super::big::Integer;
use super::{Exact, Number};

/// In its lowest terms.
pub(crate) struct Fraction {
    top: IBig,
    bottom: UBig,
}

impl Fraction {
    /// `None` for a float.
    pub(crate) fn of(number: Number) -> Option<Fraction> {
        let (top, bottom) = match number {
            Number::Rational(boxed) => boxed.to_fraction(),
            _ => (Integer::of(number)?.to_ibig(), UBig::ONE),
        };
        Some(Fraction { top, bottom })
    }

    pub(crate) fn negated(self) -> Fraction {
        Fraction { top: -self.top, ..self }
    }

    /// It must not be zero.
    pub(crate) fn inverse(self) -> Fraction {
        let (sign, magnitude) = self.top.into_parts();
        Fraction { top: IBig::from_parts(sign, self.bottom), bottom: magnitude }
    }

    pub(crate) fn plus(self, other: Fraction) -> Fraction {
        let shared = (&self.bottom).gcd(&other.bottom);
        let (own_rest, other_rest) = (&self.bottom / &shared, &other.bottom / &shared);
        let top = self.top * other_rest + other.top * &own_rest;
        // Whatever the sum has in common with the new denominator divides `shared`.
        let factor = (&top).unsigned_abs().gcd(shared);
        Fraction { top: top / &factor, bottom: own_rest * (other.bottom / factor) }
    }

    pub(crate) fn times(self, other: Fraction) -> Fraction {
        let first = (&self.top).unsigned_abs().gcd(&other.bottom);
        let second = (&other.top).unsigned_abs().gcd(&self.bottom);
        Fraction {
            top: (self.top / &first) * (other.top / &second),
            bottom: (self.bottom / second) * (other.bottom / first),
        }
    }

    pub(crate) fn compare(self, other: Fraction) -> std::cmp::Ordering {
        (self.top * other.bottom).cmp(&(other.top * self.bottom))
    }
}

impl Exact for Fraction {
    fn on(self, heap: &mut Heap) -> Number {
        Number::of(heap.fraction(&self.top, &self.bottom)).expect("it is a number")
    }
}

#[cfg(test)]
mod tests {
    use dashu_ratio::RBig;

    use super::*;

    #[test]
    fn every_operation_agrees_with_the_library() {
        let (mut rng, heap) = (fastrand::Rng::with_seed(1), &mut Heap::with_capacity(1 << 20));
        for _ in 0..5000 {
            let mut random = || RBig::from_parts(rng.i32(-40..40).into(), rng.u32(1..40).into());
            let (x, y) = (random(), random());
            let [left, right] = [&x, &y].map(|value| value.clone().on(heap));
            let [left, right] = [left, right].map(|number| move || Fraction::of(number).unwrap());
            let parts = |fraction: Fraction| (fraction.top, fraction.bottom);
            assert_eq!(parts(left().plus(right())), (&x + &y).into_parts());
            assert_eq!(parts(left().plus(right().negated())), (&x - &y).into_parts());
            assert_eq!(parts(left().times(right())), (&x * &y).into_parts());
            assert_eq!(left().compare(right()), x.cmp(&y));
            if !y.is_zero() {
                assert_eq!(parts(left().times(right().inverse())), (&x / &y).into_parts());
            }
        }
    }
}
