//! Sums and products of rationals.
//!
//! The library's type reduces whatever it is given, which for a number that is already reduced is a
//! long greatest common divisor in vain. These work on the parts, and only divide by short factors.

use dashu_int::ops::BitTest;
use dashu_int::{IBig, Sign, UBig};
use plc_ir::Heap;
use plc_ir::natural::{exact_quotient, gcd, power, product, quotient_and_remainder};

use super::big::Integer;
use super::{Exact, Number};

/// In its lowest terms.
pub(crate) struct Fraction {
    sign: Sign,
    top: UBig,
    bottom: UBig,
}

impl Fraction {
    /// `None` for a float.
    pub(crate) fn of(number: Number) -> Option<Fraction> {
        let (top, bottom) = match number {
            Number::Rational(boxed) => boxed.to_fraction(),
            _ => (Integer::of(number)?.to_ibig(), UBig::ONE),
        };
        Some(Fraction::reduced(top, bottom))
    }

    /// From parts that have no common factor.
    pub(crate) fn reduced(top: IBig, bottom: UBig) -> Fraction {
        let (sign, top) = top.into_parts();
        Fraction { sign, top, bottom }
    }

    pub(crate) fn into_parts(self) -> (IBig, UBig) {
        (IBig::from_parts(self.sign, self.top), self.bottom)
    }

    /// Of the longer part.
    pub(crate) fn bits(&self) -> usize {
        self.top.bit_len().max(self.bottom.bit_len())
    }

    pub(crate) fn negated(self) -> Fraction {
        Fraction { sign: -self.sign, ..self }
    }

    /// It must not be zero.
    pub(crate) fn inverse(self) -> Fraction {
        Fraction { sign: self.sign, top: self.bottom, bottom: self.top }
    }

    fn top_times(&self, factor: &UBig) -> IBig {
        IBig::from_parts(self.sign, product(&self.top, factor))
    }

    pub(crate) fn plus(self, other: Fraction) -> Fraction {
        let shared = gcd(&self.bottom, &other.bottom);
        let [own_rest, other_rest] = [&self, &other].map(|each| exact_quotient(each.bottom.clone(), &shared));
        let (sign, top) = (self.top_times(&other_rest) + other.top_times(&own_rest)).into_parts();
        // Whatever the sum has in common with the new denominator divides `shared`.
        let factor = gcd(&top, &shared);
        let bottom = product(&own_rest, &exact_quotient(other.bottom, &factor));
        Fraction { sign, top: exact_quotient(top, &factor), bottom }
    }

    pub(crate) fn times(self, other: Fraction) -> Fraction {
        let (first, second) = (gcd(&self.top, &other.bottom), gcd(&other.top, &self.bottom));
        Fraction {
            sign: self.sign * other.sign,
            top: product(&exact_quotient(self.top, &first), &exact_quotient(other.top, &second)),
            bottom: product(&exact_quotient(self.bottom, &second), &exact_quotient(other.bottom, &first)),
        }
    }

    pub(crate) fn power(self, exponent: usize) -> Fraction {
        let sign = if exponent % 2 == 1 { self.sign } else { Sign::Positive };
        Fraction { sign, top: power(&self.top, exponent), bottom: power(&self.bottom, exponent) }
    }

    pub(crate) fn compare(self, other: Fraction) -> std::cmp::Ordering {
        self.top_times(&other.bottom).cmp(&other.top_times(&self.bottom))
    }

    /// One that is not whole, rounded as `round` rounds a float. That is shown one with the same sign, which lies
    /// on the same side of a half.
    pub(crate) fn rounded(self, round: fn(f64) -> f64) -> IBig {
        let (whole, rest) = quotient_and_remainder(&self.top, &self.bottom);
        let part = 0.5 + 0.25 * f64::from((rest << 1).cmp(&self.bottom) as i8);
        let is_away = round(if self.sign == Sign::Negative { -part } else { part }) != 0.0;
        IBig::from_parts(self.sign, whole + u8::from(is_away))
    }
}

impl Exact for Fraction {
    fn on(self, heap: &mut Heap) -> Number {
        let (top, bottom) = self.into_parts();
        Number::of(heap.fraction(&top, &bottom)).expect("it is a number")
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
            let parts = Fraction::into_parts;
            assert_eq!(parts(left().plus(right())), (&x + &y).into_parts());
            assert_eq!(parts(left().plus(right().negated())), (&x - &y).into_parts());
            assert_eq!(parts(left().times(right())), (&x * &y).into_parts());
            assert_eq!(left().compare(right()), x.cmp(&y));
            assert_eq!(parts(left().power(3)), (&x * &x * &x).into_parts());
            if !x.denominator().is_one() {
                let rounded = [f64::round, f64::trunc, f64::floor, f64::ceil].map(|way| left().rounded(way));
                assert_eq!(rounded, [x.round(), x.trunc(), x.floor(), x.ceil()]);
            }
            if !y.is_zero() {
                assert_eq!(parts(left().times(right().inverse())), (&x / &y).into_parts());
            }
        }
    }
}
