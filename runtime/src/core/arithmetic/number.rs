//! The value of an expression.

use std::cmp::Ordering;

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use plc_ir::term::{BoxKind, Boxed};
use plc_ir::{Heap, Tag, Term, View};

use super::big::Integer;
use super::fraction::Fraction;

/// Each value has one form: `Big` does not fit 64 bits, and `Rational` is not whole. Those two
/// lie on the heap, and are valid as long as a term would be.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Number {
    Int(i64),
    Float(f64),
    Big(Boxed),
    Rational(Boxed),
}

/// A value of the big-number library.
pub(crate) trait Exact {
    fn on(self, heap: &mut Heap) -> Number;
}

impl Exact for IBig {
    fn on(self, heap: &mut Heap) -> Number {
        i64::try_from(&self)
            .map_or_else(|_| Number::of(heap.big(&self)).expect("it is a number"), Number::Int)
    }
}

impl Exact for UBig {
    fn on(self, heap: &mut Heap) -> Number {
        IBig::from(self).on(heap)
    }
}

impl Exact for RBig {
    fn on(self, heap: &mut Heap) -> Number {
        Number::of(heap.rational(&self)).expect("it is a number")
    }
}

impl Number {
    /// The number that `term` is, without evaluating it.
    #[inline]
    pub(crate) fn of(term: Term) -> Option<Number> {
        match term.view() {
            View::Int(value) => Some(Number::Int(value)),
            View::Float(value) => Some(Number::Float(value)),
            View::Big(boxed) if let &[magnitude] = boxed.payload() => {
                let sign = if boxed.header().kind() == BoxKind::NegativeBig { -1 } else { 1 };
                Some(i64::try_from(sign * i128::from(magnitude)).map_or(Number::Big(boxed), Number::Int))
            }
            View::Big(boxed) => Some(Number::Big(boxed)),
            View::Rational(boxed) => Some(Number::Rational(boxed)),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn to_term(self, heap: &mut Heap) -> Term {
        match self {
            Number::Int(value) => heap.integer(value),
            Number::Float(value) => heap.float(value),
            // SAFETY: the words are those of a live box.
            Number::Big(boxed) | Number::Rational(boxed) => unsafe {
                Term::from_pointer(Tag::Boxed, boxed.words().as_ptr().cast())
            },
        }
    }

    /// The nearest float, which is infinite if the number is too large.
    #[inline]
    pub(crate) fn to_f64(self) -> f64 {
        match self {
            Number::Int(value) => value as f64,
            Number::Float(value) => value,
            Number::Big(_) if let Some(wide) = Integer::of(self).and_then(Integer::as_wide) => wide as f64,
            Number::Big(boxed) => boxed.to_integer().to_f64().value(),
            Number::Rational(boxed) => boxed.to_rational().to_f64().value(),
        }
    }

    /// The exact value, unless this is an infinite or undefined float.
    pub(crate) fn to_rational(self) -> Option<RBig> {
        match self {
            Number::Int(value) => Some(value.into()),
            Number::Float(value) => RBig::try_from(value).ok(),
            Number::Big(boxed) => Some(boxed.to_integer().into()),
            Number::Rational(boxed) => Some(boxed.to_rational()),
        }
    }

    /// How the number compares with zero.
    #[inline]
    pub(crate) fn signum(self) -> Option<Ordering> {
        match self {
            Number::Int(value) => Some(value.cmp(&0)),
            Number::Float(value) => value.partial_cmp(&0.0),
            _ => Some(if self.has_minus_sign() { Ordering::Less } else { Ordering::Greater }),
        }
    }

    /// Whether the number is negative, or the float -0.0.
    pub(crate) fn has_minus_sign(self) -> bool {
        match self {
            Number::Float(value) => value.is_sign_negative(),
            Number::Rational(boxed) => (boxed.payload()[0] as i64) < 0,
            _ => Integer::of(self).is_some_and(Integer::is_negative),
        }
    }

    /// The size of the number's digits, rounded up to whole words.
    #[inline]
    pub(crate) fn bits(self) -> usize {
        match self {
            Number::Int(_) | Number::Float(_) => u64::BITS as usize,
            Number::Big(boxed) | Number::Rational(boxed) => boxed.header().payload_bytes() * 8,
        }
    }

    /// Compares exact values. NaN has no order.
    #[inline]
    pub(crate) fn compare(&self, other: &Number) -> Option<Ordering> {
        match (self, other) {
            (Number::Int(left), Number::Int(right)) => Some(left.cmp(right)),
            (Number::Float(left), Number::Float(right)) => left.partial_cmp(right),
            _ => self.compare_mixed(*other),
        }
    }

    fn compare_mixed(self, other: Number) -> Option<Ordering> {
        const EXACT_IN_A_FLOAT: u64 = 1 << f64::MANTISSA_DIGITS;
        match (self, other) {
            (Number::Int(left), Number::Float(right)) if left.unsigned_abs() <= EXACT_IN_A_FLOAT => {
                (left as f64).partial_cmp(&right)
            }
            (_, Number::Float(right)) if !right.is_finite() => 0.0.partial_cmp(&right),
            (Number::Float(_), _) => other.compare_mixed(self).map(Ordering::reverse),
            _ => match Integer::of(self).zip(Integer::of(other)) {
                Some((left, right)) => Some(left.compare(right)),
                None if let Some((left, right)) = Fraction::of(self).zip(Fraction::of(other)) => {
                    Some(left.compare(right))
                }
                None => Some(self.to_rational()?.cmp(&other.to_rational()?)),
            },
        }
    }
}
