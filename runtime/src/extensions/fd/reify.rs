//! Domains as constraints, and formulas over constraints. A connective is a linear constraint on truths.

use plc_ir::{Functor, Term, atom, functor};

use super::expression::is_comparison;
use super::linear::Form;
use super::propagator::{Kind, Outcome, Propagator};
use super::ranges::{Range, complement, flatten, intersection};
use super::record::{Record, int};
use super::variable::{Event, Var};
use super::{Narrowed, STEPS_BEFORE_CYCLE_CHECK, Solver};

const NOT: Functor = functor!("#\\", 1);
const AND: Functor = functor!("#/\\", 2);
const OR: Functor = functor!("#\\/", 2);
const EQUIVALENT: Functor = functor!("#<==>", 2);
const IN: Functor = functor!("in", 2);
const TUPLES_IN: Functor = functor!("tuples_in", 2);

/// Each connective as `a * P + b * Q + c` against zero.
const CONNECTIVES: [(Functor, Kind, [i64; 3]); 6] = [
    (AND, Kind::AtMost, [-1, -1, 2]),
    (OR, Kind::AtMost, [-1, -1, 1]),
    (EQUIVALENT, Kind::Equal, [1, -1, 0]),
    (functor!("#\\", 2), Kind::Equal, [1, 1, -1]),
    (functor!("#==>", 2), Kind::AtMost, [1, -1, 0]),
    (functor!("#<==", 2), Kind::AtMost, [-1, 1, 0]),
];

/// Formulas that are yet to be tied to their truth.
type Pending = Vec<(Term, Var)>;

impl Solver<'_> {
    /// `variables ins domain`.
    pub(crate) fn confine(&mut self, variables: Term, domain: Term) -> Narrowed {
        let (terms, ranges) = (self.list(variables)?, self.parse_domain(domain)?);
        terms.into_iter().try_for_each(|term| {
            let x = self.variable(term)?;
            self.restrict(x, &ranges)
        })
    }

    /// Posts a formula that must hold.
    pub(crate) fn assert(&mut self, formula: Term) -> Narrowed {
        let (mut pending, mut steps) = (vec![(formula, self.constant(1))], 0);
        while let Some((part, truth)) = pending.pop() {
            steps += 1;
            if steps == STEPS_BEFORE_CYCLE_CHECK {
                self.want_walkable(formula)?;
            }
            self.reify(part.deref(), truth, &mut pending)?;
        }
        Ok(())
    }

    fn reify(&mut self, formula: Term, truth: Var, pending: &mut Pending) -> Narrowed {
        if let Some(given) = self.given_truth(formula)? {
            return self.post_linear(Kind::Equal, Form::of(&[(given, 1), (truth, -1)], 0), None);
        }
        let Some(compound) = formula.as_compound() else { return self.not_reifiable(formula) };
        let (left, right) = (compound.arg(0), compound.arg(compound.arity() - 1));
        match (compound.functor(), truth.value()) {
            (NOT, Some(value)) => pending.push((left, self.constant(1 - value))),
            (NOT, None) => {
                let opposite = self.truth_of(left, pending)?;
                self.post_linear(Kind::Equal, Form::of(&[(opposite, 1), (truth, 1)], -1), None)?;
            }
            (AND, Some(1)) | (OR, Some(0)) => pending.extend([(right, truth), (left, truth)]),
            (EQUIVALENT, Some(1)) => {
                let (first, second) =
                    if right.as_compound().is_none() { (right, left) } else { (left, right) };
                let shared = self.truth_of(first, pending)?;
                pending.push((second, shared));
            }
            (IN, _) => self.reify_member(formula, [left, right], truth)?,
            (TUPLES_IN, _) => pending.push((self.tuples_formula(left, right)?, truth)),
            (functor, _) if functor.arity() == 2 && is_comparison(functor.name()) => {
                self.reify_comparison(functor.name(), [left, right], Some(truth))?;
            }
            (functor, _) => {
                let Some(&(_, kind, [a, b, c])) = CONNECTIVES.iter().find(|entry| entry.0 == functor) else {
                    return self.not_reifiable(formula);
                };
                let terms = [(self.truth_of(left, pending)?, a), (self.truth_of(right, pending)?, b)];
                self.post_linear(kind, Form::of(&terms, c), Some(truth))?;
            }
        }
        Ok(())
    }

    fn not_reifiable(&mut self, formula: Term) -> Narrowed {
        Err(self.raise(|m| m.domain_error("clpfd_reifiable_expression", formula)))
    }

    /// The truth of a formula that is just a variable, 0 or 1.
    fn given_truth(&mut self, formula: Term) -> Narrowed<Option<Var>> {
        let marked = formula.args_of(atom!("#")).or_else(|| formula.args_of(atom!("?")));
        let term = marked.map_or(formula, |[term]| term);
        if !term.is_var() && !matches!(term.as_small(), Some(0 | 1)) {
            return Ok(None);
        }
        let truth = self.variable(term)?;
        self.within(truth, (0, 1)).map(|()| Some(truth))
    }

    fn truth_of(&mut self, formula: Term, pending: &mut Pending) -> Narrowed<Var> {
        Ok(self.given_truth(formula)?.unwrap_or_else(|| {
            let truth = self.auxiliary((0, 1));
            pending.push((formula, truth));
            truth
        }))
    }

    fn reify_member(&mut self, formula: Term, [term, domain]: [Term; 2], truth: Var) -> Narrowed {
        let (x, ranges) = (self.variable(term)?, self.parse_domain(domain)?);
        if ranges.is_empty() {
            return self.fix(truth, 0);
        }
        let data = Record::new(self.m, atom!(".."), &[&flatten(&ranges)]).term();
        let goal = self.m.heap.compound(atom!("#<==>"), &[formula, truth.term()]);
        self.add(Kind::Member, data, goal, &[(truth, Event::Fixed), (x, Event::Any)]);
        Ok(())
    }

    #[inline(never)]
    pub(super) fn member(&mut self, propagator: Propagator) -> Narrowed<Outcome> {
        let (truth, x) = (propagator.variable(0), propagator.variable(1));
        let bounds = Record::at(propagator.data()).fields(0);
        let set: Vec<Range> = bounds.chunks(2).map(|range| (int(range[0]), int(range[1]))).collect();
        match truth.value() {
            Some(0) => self.restrict(x, &complement(&set))?,
            Some(_) => self.restrict(x, &set)?,
            None => {
                let domain = x.ranges();
                let common = intersection(&domain, &set);
                if !common.is_empty() && common != domain {
                    return Ok(Outcome::Stable);
                }
                self.fix(truth, (common == domain).into())?;
            }
        }
        // The set is one that a domain can hold, so nothing was lost.
        self.has_overflowed = false;
        Ok(Outcome::Entailed)
    }

    /// The formula that each of `tuples` equals one of `rows`.
    fn tuples_formula(&mut self, tuples: Term, rows: Term) -> Narrowed<Term> {
        let (mut all, rows) = (Term::small(1), self.list(rows)?);
        for tuple in self.list(tuples)? {
            let (mut any, tuple) = (Term::small(0), self.list(tuple)?);
            for &row in &rows {
                let row = self.list(row)?;
                let mut matches = Term::small((row.len() == tuple.len()).into());
                for (&term, value) in tuple.iter().zip(row) {
                    let equal = self.m.heap.compound(atom!("#="), &[term, value]);
                    matches = self.m.heap.compound(AND.name(), &[matches, equal]);
                }
                any = self.m.heap.compound(OR.name(), &[any, matches]);
            }
            all = self.m.heap.compound(AND.name(), &[all, any]);
        }
        Ok(all)
    }
}
