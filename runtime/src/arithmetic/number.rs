//! The value of an expression.

use std::cmp::Ordering;

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use plc_ir::{Heap, Term, View};

/// Each value has one form: `Big` does not fit 64 bits, and `Rational` is not whole.
#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    Int(i64),
    Float(f64),
    Big(IBig),
    Rational(Box<RBig>),
}

impl From<IBig> for Number {
    fn from(value: IBig) -> Number {
        i64::try_from(&value).map_or_else(|_| Number::Big(value), Number::Int)
    }
}

impl From<UBig> for Number {
    fn from(value: UBig) -> Number {
        IBig::from(value).into()
    }
}

impl From<RBig> for Number {
    fn from(value: RBig) -> Number {
        if value.denominator().is_one() {
            value.into_parts().0.into()
        } else {
            Number::Rational(Box::new(value))
        }
    }
}

impl Number {
    /// The number that `term` is, without evaluating it.
    #[inline]
    pub fn of(term: Term) -> Option<Number> {
        match term.view() {
            View::Int(value) => Some(Number::Int(value)),
            View::Float(value) => Some(Number::Float(value)),
            View::Big(boxed) => Some(boxed.to_integer().into()),
            View::Rational(boxed) => Some(boxed.to_rational().into()),
            _ => None,
        }
    }

    #[inline]
    pub fn to_term(&self, heap: &mut Heap) -> Term {
        match self {
            Number::Int(value) => heap.integer(*value),
            Number::Float(value) => heap.float(*value),
            Number::Big(value) => heap.big(value),
            Number::Rational(value) => heap.rational(value),
        }
    }

    /// The nearest float, which is infinite if the number is too large.
    #[inline]
    pub fn to_f64(&self) -> f64 {
        match self {
            Number::Int(value) => *value as f64,
            Number::Float(value) => *value,
            Number::Big(value) => value.to_f64().value(),
            Number::Rational(value) => value.to_f64().value(),
        }
    }

    /// The exact value, unless this is an infinite or undefined float.
    pub fn to_rational(&self) -> Option<RBig> {
        match self {
            Number::Int(value) => Some((*value).into()),
            Number::Float(value) => RBig::try_from(*value).ok(),
            Number::Big(value) => Some(value.clone().into()),
            Number::Rational(value) => Some((**value).clone()),
        }
    }

    /// How the number compares with zero.
    #[inline]
    pub fn signum(&self) -> Option<Ordering> {
        match self {
            Number::Int(value) => Some(value.cmp(&0)),
            Number::Float(value) => value.partial_cmp(&0.0),
            Number::Big(value) => Some(value.cmp(&IBig::ZERO)),
            Number::Rational(value) => Some(value.numerator().cmp(&IBig::ZERO)),
        }
    }

    /// Whether the number is negative, or the float -0.0.
    pub fn has_minus_sign(&self) -> bool {
        match self {
            Number::Float(value) => value.is_sign_negative(),
            _ => self.signum() == Some(Ordering::Less),
        }
    }

    /// The size of the number's digits, rounded up to whole words.
    pub fn bits(&self) -> usize {
        let words = match self {
            Number::Int(_) | Number::Float(_) => 1,
            Number::Big(value) => value.as_sign_words().1.len(),
            Number::Rational(value) => {
                value.numerator().as_sign_words().1.len() + value.denominator().as_words().len()
            }
        };
        words * u64::BITS as usize
    }

    /// Compares exact values. NaN has no order.
    #[inline]
    pub fn compare(&self, other: &Number) -> Option<Ordering> {
        match (self, other) {
            (Number::Int(left), Number::Int(right)) => Some(left.cmp(right)),
            (Number::Float(left), Number::Float(right)) => left.partial_cmp(right),
            _ => self.compare_mixed(other),
        }
    }

    fn compare_mixed(&self, other: &Number) -> Option<Ordering> {
        const EXACT_IN_A_FLOAT: u64 = 1 << f64::MANTISSA_DIGITS;
        match (self, other) {
            (Number::Int(left), Number::Float(right)) if left.unsigned_abs() <= EXACT_IN_A_FLOAT => {
                (*left as f64).partial_cmp(right)
            }
            (_, Number::Float(right)) if !right.is_finite() => 0.0.partial_cmp(right),
            (Number::Big(left), Number::Big(right)) => Some(left.cmp(right)),
            (Number::Big(_), Number::Int(_)) => self.signum(),
            (Number::Float(_), _) | (Number::Int(_), Number::Big(_)) => {
                other.compare_mixed(self).map(Ordering::reverse)
            }
            _ => Some(self.to_rational()?.cmp(&other.to_rational()?)),
        }
    }
}
