//! Arithmetic constraints that have met an integer too large for a domain.
//!
//! Such a propagator no longer reasons on bounds. It waits until at most one of its variables is
//! unknown, and then computes with integers of any size.

use dashu_int::IBig;
use dashu_int::ops::DivRemEuclid;
use plc_ir::{Term, View, atom};

use super::functions::Operation;
use super::linear::{COEFFICIENTS, CONSTANT, Form, holds};
use super::propagator::{Kind, Outcome, Propagator};
use super::ranges::LIMIT;
use super::record::Record;
use super::variable::{ENDLESS, Event, Exclusion, Var};
use super::{Narrowed, Solver, require};

pub(crate) fn integer(term: Term) -> Option<IBig> {
    match term.view() {
        View::Int(value) => Some(value.into()),
        View::Big(big) => Some(big.to_integer()),
        _ => None,
    }
}

pub(crate) fn known_value(x: Var) -> Option<IBig> {
    if x.is_fixed() || x.is_beyond_limit() { integer(x.term()) } else { None }
}

/// The integer, if a domain can hold it.
pub(crate) fn to_small(value: &IBig) -> Option<i64> {
    i64::try_from(value).ok().filter(|value| (-LIMIT..=LIMIT).contains(value))
}

fn saturate(value: &IBig) -> i128 {
    to_small(value).map_or(if *value < IBig::ZERO { -ENDLESS } else { ENDLESS }, i128::from)
}

/// The sum that a linear propagator compares with zero, and how it does.
pub(crate) fn form_of(propagator: Propagator) -> (Kind, Form) {
    let data = Record::at(propagator.data());
    let number = |&term: &Term| integer(term).unwrap_or_default();
    let terms = propagator.variables_from(1).zip(data.fields(COEFFICIENTS).iter().map(number)).collect();
    let kind = if propagator.kind() == Kind::Difference { Kind::AtMost } else { propagator.kind() };
    (kind, Form { terms, constant: -number(&data.get(CONSTANT)) })
}

impl Solver<'_> {
    #[inline(never)]
    pub(super) fn make_exact(&mut self, propagator: Propagator) -> Narrowed {
        if propagator.kind() > Kind::Member {
            return Err(self.too_large());
        }
        propagator.set_exact(self.m);
        self.schedule(propagator);
        Ok(())
    }

    pub(super) fn post_exact_linear(&mut self, kind: Kind, form: &Form, truth: Option<Var>) {
        let mut data = vec![self.m.heap.big(&-&form.constant), Term::small(0)];
        let mut watched = vec![(truth.unwrap_or_else(|| self.constant(1)), Event::Fixed)];
        for (x, a) in &form.terms {
            data.push(self.m.heap.big(a));
            watched.push((*x, Event::Bounds));
        }
        let data = Record::new(self.m, atom!("+"), &[&data]).term();
        self.add(kind, data, Term::NIL, &watched).set_exact(self.m);
    }

    /// Gives a variable a value of any size.
    pub(super) fn assign(&mut self, x: Var, value: &IBig) -> Narrowed {
        if let Some(value) = to_small(value) {
            return self.fix(x, value);
        }
        self.within(x, (saturate(value), saturate(value)))?;
        let value = self.m.heap.big(value);
        require(self.m.unify(x.term(), value))?;
        for exclusion in x.exclusions() {
            let Exclusion::Pair(other, offset) = exclusion else { return Err(self.too_large()) };
            self.post_exact_linear(Kind::Unequal, &Form::of(&[(x, 1), (other, -1)], offset), None);
        }
        x.propagators().into_iter().try_for_each(|propagator| self.make_exact(propagator))
    }

    #[inline(never)]
    pub(super) fn exact_linear(&mut self, propagator: Propagator) -> Narrowed<Outcome> {
        let (truth, (kind, mut form)) = (propagator.variable(0), form_of(propagator));
        form.simplify();
        let (x, a, is_true) = match (&form.terms[..], truth.value()) {
            ([], _) => {
                return self.fix(truth, holds(kind, &form.constant).into()).map(|()| Outcome::Entailed);
            }
            ([(x, a)], Some(truth)) => (*x, a, truth == 1),
            _ => return Ok(Outcome::Stable),
        };
        if kind == Kind::AtMost {
            let (a, bound) =
                if is_true { (a.clone(), -form.constant) } else { (-a, form.constant - IBig::ONE) };
            let is_upper = a > IBig::ZERO;
            let bound = saturate(&bound.div_rem_euclid(if is_upper { a } else { -a }).0);
            if is_upper { self.at_most(x, bound) } else { self.at_least(x, -bound) }?;
            return Ok(Outcome::Unsure);
        }
        let value = exact_quotient(-form.constant, a.clone());
        match (value, (kind == Kind::Equal) == is_true) {
            (None, is_equation) => require(!is_equation)?,
            (Some(value), true) => self.assign(x, &value)?,
            (Some(value), false) => match to_small(&value) {
                Some(value) => self.remove(x, value)?,
                None => return Ok(Outcome::Stable),
            },
        }
        Ok(Outcome::Entailed)
    }

    #[inline(never)]
    pub(super) fn exact_function(&mut self, propagator: Propagator) -> Narrowed<Outcome> {
        let operation = Operation::of(propagator);
        let [defined, z, x, y] = [0, 1, 2, 3].map(|index| propagator.variable(index));
        match (known_value(x), known_value(y), known_value(z)) {
            (Some(left), Some(right), _) => {
                let value = self.evaluate(operation, &left, &right)?;
                self.fix(defined, value.is_some().into())?;
                self.assign(z, &value.unwrap_or_default())?;
            }
            (Some(factor), None, Some(product)) | (None, Some(factor), Some(product))
                if operation == Operation::Times && !factor.is_zero() =>
            {
                let unknown = if known_value(x).is_some() { y } else { x };
                self.assign(unknown, &exact_quotient(product, factor).ok_or(super::Stop)?)?;
            }
            _ => return Ok(Outcome::Stable),
        }
        Ok(Outcome::Entailed)
    }

    /// The value of an operation, if it has one. A unary one is given its operand twice.
    pub(super) fn evaluate(
        &mut self,
        operation: Operation,
        left: &IBig,
        right: &IBig,
    ) -> Narrowed<Option<IBig>> {
        if !operation.is_defined(saturate(left), saturate(right)) {
            return Ok(None);
        }
        let operands = [self.m.heap.big(left), self.m.heap.big(right)];
        let expression = operation.apply(self.m, operands);
        let value = self.m.eval(expression).map_err(|error| self.raise(|_| error))?;
        Ok(integer(value.to_term(&mut self.m.heap)))
    }
}

fn exact_quotient(dividend: IBig, divisor: IBig) -> Option<IBig> {
    let (quotient, remainder) = dividend.div_rem_euclid(divisor);
    remainder.is_zero().then_some(quotient)
}
