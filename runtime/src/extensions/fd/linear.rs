//! Linear constraints: a sum of multiples of variables, compared with a constant.
//!
//! The data of such a propagator is the constant, the sum of the coefficients' magnitudes, and the
//! coefficients.

use dashu_int::IBig;
use plc_ir::{Term, atom};
use rustc_hash::FxHashMap;

use super::exact::{known_value, to_small};
use super::propagator::{Kind, Outcome, Propagator};
use super::ranges::{INF, LIMIT, SUP, covering, union};
use super::record::{Record, int};
use super::variable::{Event, Exclusion, Var, widen};
use super::{Narrowed, Solver, require};

pub(crate) const CONSTANT: usize = 0;
const WEIGHT: usize = 1;
pub(crate) const COEFFICIENTS: usize = 2;

/// The sum of `terms` and `constant`.
#[derive(Clone, Default)]
pub(crate) struct Form {
    pub terms: Vec<(Var, IBig)>,
    pub constant: IBig,
}

impl Form {
    pub(crate) fn of(terms: &[(Var, i64)], constant: i64) -> Form {
        Form { terms: terms.iter().map(|&(x, a)| (x, a.into())).collect(), constant: constant.into() }
    }

    /// Leaves each unknown variable once, with a coefficient that is not zero.
    pub(crate) fn simplify(&mut self) {
        const SHORT_ENOUGH_TO_SCAN: usize = 16;
        let (mut positions, mut kept) = (FxHashMap::<Term, u64>::default(), 0);
        for index in 0..self.terms.len() {
            let (x, a) = (self.terms[index].0, std::mem::take(&mut self.terms[index].1));
            if let Some(value) = known_value(x) {
                self.constant += a * value;
                continue;
            }
            let position = if self.terms.len() <= SHORT_ENOUGH_TO_SCAN {
                self.terms[..kept].iter().position(|term| term.0 == x).unwrap_or(kept)
            } else {
                *positions.entry(x.0.term()).or_insert(kept as u64) as usize
            };
            if position == kept {
                self.terms[kept] = (x, a);
                kept += 1;
            } else {
                self.terms[position].1 += a;
            }
        }
        self.terms.truncate(kept);
        self.terms.retain(|term| !term.1.is_zero());
    }

    /// The terms and the negated constant, if no sum of bounds can overflow.
    fn to_small(&self) -> Option<(Vec<(Var, i64)>, i64)> {
        let (mut terms, mut weight) = (Vec::with_capacity(self.terms.len()), 0i64);
        for (x, a) in &self.terms {
            let a = to_small(a)?;
            weight = weight.checked_add(a.abs())?;
            terms.push((*x, a));
        }
        (weight.checked_mul(terms.len() as i64 + 1)? <= LIMIT).then_some((terms, -to_small(&self.constant)?))
    }
}

#[inline(never)]
pub(crate) fn floor_div(dividend: i128, divisor: i128) -> i128 {
    match (divisor, i64::try_from(dividend), i64::try_from(divisor)) {
        (1, ..) => dividend,
        (-1, ..) => -dividend,
        (2.., Ok(dividend), Ok(divisor)) => dividend.div_euclid(divisor).into(),
        (2.., ..) => dividend.div_euclid(divisor),
        _ => floor_div(-dividend, -divisor),
    }
}

pub(crate) fn ceiling_div(dividend: i128, divisor: i128) -> i128 {
    -floor_div(-dividend, divisor)
}

fn gcd(mut a: i64, mut b: i64) -> i64 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a.abs()
}

pub(crate) fn holds(kind: Kind, sum: &IBig) -> bool {
    match kind {
        Kind::Equal => sum.is_zero(),
        Kind::Unequal => !sum.is_zero(),
        _ => *sum <= IBig::ZERO,
    }
}

/// The least and the greatest value of `a * x`.
#[inline(always)]
fn span(x: Var, a: i64, endless: i128) -> (i128, i128) {
    let (lo, hi) = (x.lo(), x.hi());
    let (least, most) = if a > 0 { (lo, hi) } else { (hi, lo) };
    let times = |bound: i64| i128::from(a) * i128::from(bound);
    if lo != INF && hi != SUP {
        return (times(least), times(most));
    }
    (
        if least.abs() == SUP { -endless } else { times(least) },
        if most.abs() == SUP { endless } else { times(most) },
    )
}

/// What the domains say of a sum.
struct Sum {
    propagator: Propagator,
    /// Stands for an infinite bound of a term. It outweighs all the finite ones together.
    endless: i128,
    least: i128,
    most: i128,
    /// The widest span of one term.
    widest: i128,
    unknowns: usize,
}

impl Sum {
    #[inline(always)]
    fn of(propagator: Propagator) -> Sum {
        let endless = i128::from(Record::at(propagator.data()).int(WEIGHT)) << 62;
        let mut sum = Sum { propagator, endless, least: 0, most: 0, widest: 0, unknowns: 0 };
        let mut known = 0;
        for (x, a) in sum.terms() {
            if x.is_fixed() {
                known += i128::from(a) * i128::from(x.lo());
                continue;
            }
            let (least, most) = span(x, a, endless);
            sum.least += least;
            sum.most += most;
            sum.widest = sum.widest.max(most - least);
            sum.unknowns += 1;
        }
        Sum { least: sum.least + known, most: sum.most + known, ..sum }
    }

    #[inline(always)]
    fn terms(&self) -> impl Iterator<Item = (Var, i64)> + use<> {
        let coefficients = Record::at(self.propagator.data()).fields(COEFFICIENTS);
        self.propagator.variables_from(1).zip(coefficients.iter().map(|&a| int(a)))
    }

    /// With one unknown: that variable, and the value that brings the sum to `target`, if any does.
    fn solve(&self, target: i128) -> Option<(Var, i128)> {
        let (x, a) = self.terms().find(|term| !term.0.is_fixed())?;
        let missing = target - (self.least - span(x, a, self.endless).0);
        let value = floor_div(missing, a.into());
        (value * i128::from(a) == missing).then_some((x, value))
    }

    /// Whether the sum equals `target`, if that is settled.
    #[inline(always)]
    fn equals(&self, target: i128) -> Option<bool> {
        let is_possible = |(x, value): (Var, i128)| value.abs() > LIMIT.into() || x.contains(value as i64);
        match self.unknowns {
            _ if target < self.least || target > self.most => Some(false),
            0 => Some(true),
            1 if !self.solve(target).is_some_and(is_possible) => Some(false),
            _ => None,
        }
    }
}

impl Solver<'_> {
    /// Posts that `form` is equal to zero, unequal to it or at most zero, just if `truth` is 1.
    pub(super) fn post_linear(&mut self, mut kind: Kind, mut form: Form, mut truth: Option<Var>) -> Narrowed {
        form.simplify();
        if truth.take_if(|truth| truth.is_fixed()).is_some_and(|truth| truth.lo() == 0) {
            kind = match kind {
                Kind::Equal => Kind::Unequal,
                Kind::Unequal => Kind::Equal,
                _ => {
                    form.terms.iter_mut().for_each(|term| term.1 = -std::mem::take(&mut term.1));
                    form.constant = IBig::ONE - form.constant;
                    Kind::AtMost
                }
            };
        }
        if form.terms.is_empty() {
            return self.settle(truth, holds(kind, &form.constant));
        }
        let Some((mut terms, mut constant)) = form.to_small() else {
            self.post_exact_linear(kind, &form, truth);
            return Ok(());
        };
        let divisor =
            terms.iter().fold(0, |divisor, term| if divisor == 1 { 1 } else { gcd(term.1, divisor) });
        if divisor > 1 {
            if kind != Kind::AtMost && constant % divisor != 0 {
                return self.settle(truth, kind == Kind::Unequal);
            }
            terms.iter_mut().for_each(|term| term.1 /= divisor);
            constant = constant.div_euclid(divisor);
        }
        match (kind, &terms[..], truth) {
            (Kind::Equal, &[(x, a)], None) => self.fix(x, constant * a),
            (Kind::Unequal, &[(x, a)], None) => self.remove(x, constant * a),
            (_, &[(x, a)], None) => self.multiple_at_most(x, a, constant.into()).map(drop),
            (Kind::Equal, &[(x, a), (y, b)], None) if a == -b && constant == 0 => {
                require(self.m.unify(x.term(), y.term()))
            }
            (_, &[(x, 1), (y, -1)] | &[(y, -1), (x, 1)], _) if kind == Kind::AtMost => {
                self.add_linear(Kind::Difference, &[(x, 1), (y, -1)], constant, truth);
                Ok(())
            }
            (Kind::Unequal, &[(x, 1), (y, -1)] | &[(y, -1), (x, 1)], None) => {
                x.add_exclusion(self.m, Exclusion::Pair(y, -constant));
                y.add_exclusion(self.m, Exclusion::Pair(x, constant));
                Ok(())
            }
            _ => {
                self.add_linear(kind, &terms, constant, truth);
                Ok(())
            }
        }
    }

    fn settle(&mut self, truth: Option<Var>, holds: bool) -> Narrowed {
        truth.map_or(require(holds), |truth| self.fix(truth, holds.into()))
    }

    fn add_linear(&mut self, kind: Kind, terms: &[(Var, i64)], constant: i64, truth: Option<Var>) {
        let weight: i64 = terms.iter().map(|term| term.1.abs()).sum();
        let event = |a: i64| match kind {
            Kind::Equal | Kind::Unequal if truth.is_some() => Event::Any,
            Kind::Equal if passes_holes(weight, terms.len()) => Event::Any,
            Kind::Unequal => Event::Fixed,
            _ if kind == Kind::Equal || truth.is_some() => Event::Bounds,
            _ if a > 0 => Event::Lo,
            _ => Event::Hi,
        };
        let mut watched = Vec::with_capacity(terms.len() + 1);
        watched.push((truth.unwrap_or_else(|| self.constant(1)), Event::Fixed));
        watched.extend(terms.iter().map(|&(x, a)| (x, event(a))));
        let coefficients: Vec<Term> = terms.iter().map(|term| Term::small(term.1)).collect();
        let head = [Term::small(constant), Term::small(weight)];
        let data = Record::new(self.m, atom!("+"), &[&head, &coefficients]);
        self.add(kind, data.term(), Term::NIL, &watched);
    }

    /// `x - y =< constant`.
    #[inline(always)]
    pub(super) fn difference(&mut self, propagator: Propagator) -> Narrowed<Outcome> {
        let [truth, mut x, mut y] = [0, 1, 2].map(|index| propagator.variable(index));
        let mut constant = Record::at(propagator.data()).int(CONSTANT);
        if !x.is_finite() || !y.is_finite() {
            return self.linear(propagator);
        }
        let (is_certain, is_impossible) = (x.hi() - y.lo() <= constant, x.lo() - y.hi() > constant);
        if is_certain || is_impossible {
            self.fix(truth, is_certain.into())?;
            return Ok(Outcome::Entailed);
        }
        match truth.value() {
            None => return Ok(Outcome::Stable),
            Some(0) => (x, y, constant) = (y, x, -constant - 1),
            Some(_) => {}
        }
        self.at_most(x, (y.hi() + constant).into())?;
        self.at_least(y, (x.lo() - constant).into())?;
        Ok(Outcome::Stable)
    }

    pub(super) fn linear(&mut self, propagator: Propagator) -> Narrowed<Outcome> {
        let (kind, truth, sum) = (propagator.kind(), propagator.variable(0), Sum::of(propagator));
        let constant = i128::from(Record::at(propagator.data()).int(CONSTANT));
        let verdict = match kind {
            Kind::Equal | Kind::Unequal => sum.equals(constant).map(|equal| equal == (kind == Kind::Equal)),
            _ => (sum.most <= constant || sum.least > constant).then_some(sum.most <= constant),
        };
        if let Some(holds) = verdict {
            self.fix(truth, holds.into())?;
            return Ok(Outcome::Entailed);
        }
        match (kind, truth.value()) {
            (_, None) => Ok(Outcome::Stable),
            (Kind::Equal, Some(1)) | (Kind::Unequal, Some(0)) => self.equal(&sum, constant),
            (Kind::Equal | Kind::Unequal, _) => {
                match (sum.unknowns == 1).then(|| sum.solve(constant)).flatten() {
                    Some((x, value)) if value.abs() <= LIMIT.into() => {
                        self.remove(x, value as i64).map(|()| Outcome::Entailed)
                    }
                    _ => Ok(Outcome::Stable),
                }
            }
            (_, Some(1)) => self.squeeze(&sum, constant - sum.least, i128::MAX),
            _ => self.squeeze(&sum, i128::MAX, sum.most - constant - 1),
        }
    }

    #[inline(always)]
    fn equal(&mut self, sum: &Sum, constant: i128) -> Narrowed<Outcome> {
        let outcome = self.squeeze(sum, constant - sum.least, sum.most - constant)?;
        let data = Record::at(sum.propagator.data());
        if !passes_holes(data.int(WEIGHT), data.fields(COEFFICIENTS).len()) {
            return Ok(outcome);
        }
        let mut unknowns = sum.terms().filter(|term| !term.0.is_fixed());
        let (Some((x, a)), Some((y, b)), None) = (unknowns.next(), unknowns.next(), unknowns.next()) else {
            return Ok(outcome);
        };
        if !x.may_have_holes() && !y.may_have_holes() {
            return Ok(outcome);
        }
        let known: i64 = sum.terms().filter_map(|(x, a)| Some(x.value()? * a)).sum();
        let rest = constant as i64 - known;
        self.keep_image(x, y, -a * b, rest * a)?;
        self.keep_image(y, x, -a * b, rest * b)?;
        Ok(Outcome::Stable)
    }

    /// Keeps the values of `x` that are `sign * y + offset`.
    fn keep_image(&mut self, x: Var, y: Var, sign: i64, offset: i64) -> Narrowed {
        if x.is_narrow() && x.is_finite() && y.is_finite() {
            return x.values().try_for_each(|value| {
                if y.contains((value - offset) * sign) { Ok(()) } else { self.remove(x, value) }
            });
        }
        let offset = i128::from(offset);
        let image = y.ranges().into_iter().map(widen).map(|(first, last)| {
            if sign > 0 {
                covering(first + offset, last + offset)
            } else {
                covering(offset - last, offset - first)
            }
        });
        self.restrict(x, &union(image.collect()))
    }

    /// Lets no term exceed its least value by more than `rise`, or fall short of its greatest by
    /// more than `fall`.
    #[inline(always)]
    fn squeeze(&mut self, sum: &Sum, rise: i128, fall: i128) -> Narrowed<Outcome> {
        if sum.widest <= rise.min(fall) {
            return Ok(Outcome::Stable);
        }
        let mut is_tight = true;
        for (x, a) in sum.terms().filter(|term| !term.0.is_fixed()) {
            let (least, most) = span(x, a, sum.endless);
            if most - least > rise {
                is_tight &= self.multiple_at_most(x, a, least + rise)?;
            }
            if most - least > fall {
                is_tight &= self.multiple_at_most(x, -a, fall - most)?;
            }
        }
        let is_one_sided = rise.max(fall) == i128::MAX;
        Ok(if is_tight || is_one_sided { Outcome::Stable } else { Outcome::Unsure })
    }

    /// Imposes `a * x =< bound`, and tells whether the bound is then reached.
    #[inline(always)]
    fn multiple_at_most(&mut self, x: Var, a: i64, bound: i128) -> Narrowed<bool> {
        let quotient = if a.abs() == 1 { bound } else { floor_div(bound, a.abs().into()) };
        if a > 0 { self.at_most(x, quotient) } else { self.at_least(x, -quotient) }?;
        Ok(i128::from(a) * i128::from(if a > 0 { x.hi() } else { x.lo() }) == bound)
    }
}

/// Whether [`Solver::difference`] would change anything. Most times that a bound moves it would not, and
/// asking takes no branch.
#[inline(always)]
pub(super) fn difference_has_work(propagator: Propagator) -> bool {
    let (truth, x, y) = (propagator.variable(0), propagator.variable(1), propagator.variable(2));
    let constant = Record::at(propagator.data()).int(CONSTANT);
    let is_decided = (x.hi() - y.lo() <= constant) | (x.lo() - y.hi() > constant);
    let (of_lows, of_highs) = (x.lo() - y.lo(), x.hi() - y.hi());
    let narrows_if_true = (truth.lo() == 1) & (of_lows.max(of_highs) > constant);
    let narrows_if_false = (truth.hi() == 0) & (of_lows.min(of_highs) <= constant);
    let is_endless = (x.lo().min(y.lo()) == INF) | (x.hi().max(y.hi()) == SUP);
    is_endless | is_decided | narrows_if_true | narrows_if_false
}

/// Whether an equation is as simple as `X + Y #= Z`, so that two unknowns can share their holes.
fn passes_holes(weight: i64, terms: usize) -> bool {
    terms <= 3 && weight == terms as i64
}
