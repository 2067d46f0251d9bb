//! Sums and products of rationals.
//!
//! The library's type reduces whatever it is given, which for a number that is already reduced is a
//! long greatest common divisor in vain. These work on the parts, and only divide by short factors.

use std::ops::Div;

use dashu_int::ops::Gcd;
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
        if shared.is_one() {
            let top = self.top * &other.bottom + other.top * &self.bottom;
            return Fraction { top, bottom: self.bottom * other.bottom };
        }
        let (own_rest, other_rest) = (self.bottom / &shared, &other.bottom / &shared);
        let top = self.top * other_rest + other.top * &own_rest;
        // Whatever the sum has in common with the new denominator divides `shared`.
        let factor = (&top).gcd(shared);
        Fraction { top: divided(top, &factor), bottom: own_rest * (other.bottom / factor) }
    }

    pub(crate) fn times(self, other: Fraction) -> Fraction {
        let first = (&self.top).gcd(&other.bottom);
        let second = (&other.top).gcd(&self.bottom);
        Fraction {
            top: divided(self.top, &first) * divided(other.top, &second),
            bottom: divided(self.bottom, &second) * divided(other.bottom, &first),
        }
    }

    pub(crate) fn compare(self, other: Fraction) -> std::cmp::Ordering {
        (self.top * other.bottom).cmp(&(other.top * self.bottom))
    }
}

/// Most common factors are one, and dividing by that still takes a pass over the number.
fn divided<T: for<'a> Div<&'a UBig, Output = T>>(number: T, factor: &UBig) -> T {
    if factor.is_one() { number } else { number / factor }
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
