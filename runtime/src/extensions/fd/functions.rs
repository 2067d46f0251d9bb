//! The operations that are not linear. Their variables are `[defined, result, left, right]`.
//!
//! Where an operation has no value, as in a division by zero, `defined` and the result are 0.

use plc_ir::{Functor, Term, functor};

use super::linear::{ceiling_div, floor_div};
use super::propagator::{Kind, Outcome, Propagator};
use super::ranges::{INF, SUP, union};
use super::record::int;
use super::variable::{ENDLESS, Event, Var};
use super::{Narrowed, Solver};
use crate::core::Core;

type Bounds = (i128, i128);

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Operation {
    Times,
    Quotient,
    FlooredQuotient,
    Remainder,
    Modulus,
    Power,
    Min,
    Max,
    Abs,
    And,
    Or,
    Xor,
    Not,
    ShiftLeft,
    ShiftRight,
    Msb,
    Lsb,
    Popcount,
}

use Operation::*;

/// In the order of [`Operation`].
const OPERATIONS: [(Operation, Functor); 18] = [
    (Times, functor!("*", 2)),
    (Quotient, functor!("//", 2)),
    (FlooredQuotient, functor!("div", 2)),
    (Remainder, functor!("rem", 2)),
    (Modulus, functor!("mod", 2)),
    (Power, functor!("^", 2)),
    (Min, functor!("min", 2)),
    (Max, functor!("max", 2)),
    (Abs, functor!("abs", 1)),
    (And, functor!("/\\", 2)),
    (Or, functor!("\\/", 2)),
    (Xor, functor!("xor", 2)),
    (Not, functor!("\\", 1)),
    (ShiftLeft, functor!("<<", 2)),
    (ShiftRight, functor!(">>", 2)),
    (Msb, functor!("msb", 1)),
    (Lsb, functor!("lsb", 1)),
    (Popcount, functor!("popcount", 1)),
];

impl Operation {
    pub(crate) fn named(functor: Functor) -> Option<Operation> {
        OPERATIONS.iter().find(|entry| entry.1 == functor).map(|entry| entry.0)
    }

    pub(crate) fn of(propagator: Propagator) -> Operation {
        OPERATIONS[int(propagator.data()) as usize].0
    }

    pub(crate) fn arity(self) -> usize {
        OPERATIONS[self as usize].1.arity()
    }

    pub(crate) fn apply(self, m: &mut Core, operands: [Term; 2]) -> Term {
        m.heap.compound(OPERATIONS[self as usize].1.name(), &operands[..self.arity()])
    }

    fn divides(self) -> bool {
        matches!(self, Quotient | FlooredQuotient | Remainder | Modulus)
    }

    pub(crate) fn is_defined(self, left: i128, right: i128) -> bool {
        match self {
            Power => right >= 0 || left.abs() == 1,
            Msb | Lsb => left > 0,
            Popcount => left >= 0,
            _ => !self.divides() || right != 0,
        }
    }

    pub(crate) fn is_always_defined(self, x: Var, y: Var) -> bool {
        match self {
            Power => y.lo() >= 0,
            _ if self.divides() => !y.contains(0),
            _ => self.is_defined(x.lo().into(), 0),
        }
    }
}

const NOTHING: Bounds = (ENDLESS, -ENDLESS);

fn join(one: Bounds, other: Bounds) -> Bounds {
    (one.0.min(other.0), one.1.max(other.1))
}

/// The extremes of a function that takes them at the corners.
#[inline(never)]
fn corners(x: Bounds, y: Bounds, function: fn(i128, i128) -> i128) -> Bounds {
    let values = [(x.0, y.0), (x.0, y.1), (x.1, y.0), (x.1, y.1)].map(|(x, y)| function(x, y));
    values.into_iter().fold(NOTHING, |bounds, value| join(bounds, (value, value)))
}

#[inline(never)]
fn times(x: i128, y: i128) -> i128 {
    x.saturating_mul(y).clamp(-ENDLESS, ENDLESS)
}

/// The extremes of a division, over the negative and the positive divisors.
#[inline(never)]
fn quotients(x: Bounds, y: Bounds, divide: fn(i128, i128) -> i128) -> Bounds {
    let parts = [(y.0, y.1.min(-1)), (y.0.max(1), y.1)].into_iter().filter(|part| part.0 <= part.1);
    parts.fold(NOTHING, |bounds, part| join(bounds, corners(x, part, divide)))
}

/// What a division can leave over. That has the sign of the divisor if it is floored.
fn remainders(x: Bounds, y: Bounds, is_floored: bool) -> Bounds {
    if is_floored {
        return ((y.0 + 1).min(0), (y.1 - 1).max(0));
    }
    let largest = y.1.max(-y.0) - 1;
    (x.0.clamp(-largest, 0), x.1.clamp(0, largest))
}

/// For an exponent that is not negative.
#[inline(never)]
fn power(base: i128, exponent: i128) -> i128 {
    let capped = exponent.min(128 + exponent % 2) as u32;
    base.saturating_pow(capped).clamp(-ENDLESS, ENDLESS)
}

/// The greatest number from `low` up for which `is_small` holds, which it does for `low`.
fn greatest(mut low: i128, is_small: &dyn Fn(i128) -> bool) -> i128 {
    let mut step = 1;
    while is_small(low + step) {
        (low, step) = (low + step, step * 2);
    }
    while step > 1 {
        step /= 2;
        low += if is_small(low + step) { step } else { 0 };
    }
    low
}

/// The root, rounded down. It is of a negative number only for an odd degree.
fn floor_root(value: i128, degree: i128) -> i128 {
    match value {
        _ if value.abs() == ENDLESS => value,
        0.. => greatest(0, &|root| power(root, degree) <= value),
        _ => -floor_root(-value - 1, degree) - 1,
    }
}

impl Solver<'_> {
    pub(super) fn post_function(&mut self, operation: Operation, [defined, z, x, y]: [Var; 4]) {
        let event = if operation == Abs { Event::Any } else { Event::Bounds };
        let right = if operation.arity() == 1 { Event::Fixed } else { event };
        let watched = [(defined, Event::Fixed), (z, event), (x, event), (y, right)];
        let propagator = self.add(Kind::Function, Term::small(operation as i64), Term::NIL, &watched);
        if [z, x, y].into_iter().any(Var::is_beyond_limit) {
            propagator.set_exact(self.m);
        }
    }

    #[inline(never)]
    pub(super) fn function(&mut self, propagator: Propagator) -> Narrowed<Outcome> {
        let operation = Operation::of(propagator);
        let [defined, z, x, y] = [0, 1, 2, 3].map(|index| propagator.variable(index));
        if x.is_fixed() && y.is_fixed() {
            let outcome = self.exact_function(propagator);
            self.has_overflowed = false;
            return outcome;
        }
        if !defined.is_fixed() && operation.is_always_defined(x, y) {
            self.fix(defined, 1)?;
        }
        if operation.divides() && (y.value() == Some(0) || defined.value() == Some(0)) {
            return [defined, y, z].into_iter().try_for_each(|x| self.fix(x, 0)).map(|()| Outcome::Entailed);
        }
        if defined.value() != Some(1) {
            return Ok(Outcome::Stable);
        }
        if operation.divides() {
            self.remove(y, 0)?;
        }
        match operation {
            Times if x == y => self.fixed_power(z, x, 2),
            Times => self.product(z, x, y),
            Quotient | FlooredQuotient => self.quotient(z, x, y, operation == FlooredQuotient),
            Remainder | Modulus => self.remainder(z, x, y, operation == Modulus),
            Power => self.power(z, x, y),
            Min | Max => self.extreme(z, x, y, operation == Max),
            Abs => self.magnitude(z, x),
            Msb | Lsb | Popcount => {
                self.at_least(x, (operation != Popcount).into())?;
                self.within(z, (0, if x.hi() == SUP { ENDLESS } else { 64 }))
            }
            Not => self.within(z, (!x.bounds().1, !x.bounds().0)),
            _ if x.lo() < 0 || y.lo() < 0 => Ok(()),
            And => self.within(z, (0, x.bounds().1.min(y.bounds().1))),
            Or | Xor => self.within(z, (0, x.bounds().1 + y.bounds().1)),
            ShiftRight => self.within(z, (0, x.bounds().1)),
            ShiftLeft => self.within(z, (x.bounds().0, times(x.bounds().1, power(2, y.bounds().1)))),
        }?;
        // These leave an operand only the values that give a known result.
        let is_inverted = operation == Abs
            || operation == Times && x == y
            || operation == Power && y.lo() > 0 && y.is_fixed();
        Ok(if is_inverted && z.is_fixed() && !self.has_narrowed {
            Outcome::Entailed
        } else {
            Outcome::Unsure
        })
    }

    fn product(&mut self, z: Var, x: Var, y: Var) -> Narrowed {
        self.within(z, corners(x.bounds(), y.bounds(), times))?;
        for (factor, other) in [(x, y), (y, x)] {
            if !z.contains(0) {
                self.remove(other, 0)?;
            }
            if !other.contains(0) {
                let (z, other) = (z.bounds(), other.bounds());
                self.within(factor, (quotients(z, other, ceiling_div).0, quotients(z, other, floor_div).1))?;
            }
        }
        Ok(())
    }

    fn quotient(&mut self, z: Var, x: Var, y: Var, is_floored: bool) -> Narrowed {
        self.within(z, quotients(x.bounds(), y.bounds(), if is_floored { floor_div } else { |x, y| x / y }))?;
        let whole = corners(z.bounds(), y.bounds(), times);
        let rest = remainders(x.bounds(), y.bounds(), is_floored);
        let lo = whole.0 + if whole.0 > 0 && !is_floored { 0 } else { rest.0 };
        self.within(x, (lo, whole.1 + if whole.1 < 0 && !is_floored { 0 } else { rest.1 }))?;
        if x.lo() >= 0 && z.lo() > 0 {
            self.within(y, (1, floor_div(x.bounds().1, z.lo().into())))?;
        }
        Ok(())
    }

    fn remainder(&mut self, z: Var, x: Var, y: Var, is_floored: bool) -> Narrowed {
        self.within(z, remainders(x.bounds(), y.bounds(), is_floored))?;
        if y.lo() <= 0 || !is_floored && x.lo() < 0 {
            return Ok(());
        }
        self.at_least(y, z.bounds().0 + 1)?;
        if x.lo() >= 0 {
            self.at_most(z, x.bounds().1)?;
        }
        let Some(period) = y.value().filter(|&period| z.hi() < period) else { return Ok(()) };
        // Each bound moves to the nearest number whose remainder is within the bounds of the result.
        let split = |bound: i64| (bound - bound.rem_euclid(period), bound.rem_euclid(period));
        if x.lo() != INF {
            let (start, rest) = split(x.lo());
            self.at_least(x, (start + z.lo() + if rest > z.hi() { period } else { 0 }).into())?;
        }
        if x.hi() != SUP {
            let (start, rest) = split(x.hi());
            self.at_most(x, (start + z.hi() - if rest < z.lo() { period } else { 0 }).into())?;
        }
        let (low, high) = (split(x.lo()), split(x.hi()));
        if x.is_finite() && low.0 == high.0 { self.within(z, (low.1.into(), high.1.into())) } else { Ok(()) }
    }

    fn power(&mut self, z: Var, x: Var, y: Var) -> Narrowed {
        if !x.contains(1) && !x.contains(-1) {
            self.at_least(y, 0)?;
        }
        match y.value() {
            Some(0) => return self.fix(z, 1),
            Some(degree @ 1..) => return self.fixed_power(z, x, degree.into()),
            Some(_) => return self.restrict(x, &[(-1, -1), (1, 1)]),
            None => {}
        }
        let ((least, most), exponents) = (x.bounds(), y.bounds());
        let largest = power(most.max(-least).max(1), exponents.1.max(0));
        let smallest = if least > 0 { power(least, exponents.0.max(0)) } else { least.signum() * largest };
        self.within(z, (smallest, largest))?;
        let (low, high) = z.bounds();
        if least >= 2 && high != ENDLESS {
            self.at_most(y, greatest(0, &|exponent| power(least, exponent) <= high))?;
        }
        if least >= 2 && low > 1 {
            self.at_least(y, greatest(0, &|exponent| power(most, exponent) < low) + 1)?;
        }
        if least >= 0 && exponents.0 >= 1 { self.at_most(x, floor_root(high, exponents.0)) } else { Ok(()) }
    }

    fn fixed_power(&mut self, z: Var, x: Var, degree: i128) -> Narrowed {
        let (lo, hi) = x.bounds();
        if degree % 2 == 1 {
            self.within(z, (power(lo, degree), power(hi, degree)))?;
            return self.within(x, (-floor_root(-z.bounds().0, degree), floor_root(z.bounds().1, degree)));
        }
        self.within(z, (power(lo.max(-hi).max(0), degree), power(hi.max(-lo), degree)))?;
        let (low, high) = z.bounds();
        let outer = floor_root(high, degree);
        self.within(x, (-outer, outer))?;
        if low == 0 {
            return Ok(());
        }
        let inner = floor_root(low - 1, degree) as i64 + 1;
        self.restrict(x, &[(INF, -inner), (inner, SUP)])
    }

    fn extreme(&mut self, z: Var, x: Var, y: Var, is_max: bool) -> Narrowed {
        // A minimum is a maximum, seen in a mirror.
        let view = |(lo, hi): Bounds| if is_max { (lo, hi) } else { (-hi, -lo) };
        let (left, right) = (view(x.bounds()), view(y.bounds()));
        self.within(z, view((left.0.max(right.0), left.1.max(right.1))))?;
        let (lo, hi) = view(z.bounds());
        self.within(x, view((if right.1 < lo { lo } else { -ENDLESS }, hi)))?;
        self.within(y, view((if left.1 < lo { lo } else { -ENDLESS }, hi)))
    }

    fn magnitude(&mut self, z: Var, x: Var) -> Narrowed {
        let folded = x.ranges().into_iter().map(|(first, last)| (first.max(-last).max(0), last.max(-first)));
        self.restrict(z, &union(folded.collect()))?;
        let mirrored = z.ranges().into_iter().flat_map(|(first, last)| [(-last, -first), (first, last)]);
        self.restrict(x, &union(mirrored.collect()))
    }
}
