//! What the program can ask about a constrained variable.

use dashu_int::IBig;
use plc_ir::{Atom, Term, atom};

use super::exact::form_of;
use super::functions::Operation;
use super::linear::Form;
use super::propagator::{Kind, Propagator};
use super::ranges::{INF, SUP, bound_term, domain_term};
use super::variable::{Exclusion, Var};
use crate::core::Core;
use crate::core::error::Result;

impl Var {
    /// The number of constraints that it is still part of.
    pub(crate) fn degree(self) -> usize {
        let is_open = |exclusion: &Exclusion| match *exclusion {
            Exclusion::Pair(other, _) => !other.is_fixed() && !other.is_retired(),
            Exclusion::Group(group) => group.kind() == Kind::Different,
        };
        self.propagators().len() + self.exclusions().filter(is_open).count()
    }
}

impl Core {
    /// The `inf`, `sup`, `size`, `degree` or `dom` of a variable or an integer.
    pub(crate) fn domain_property(&mut self, term: Term, property: Atom) -> Result<Term> {
        let x = Var::of(self, term);
        if !term.is_var() {
            self.want_int(term)?;
        }
        let bound = |bound| if term.is_var() { bound_term(bound) } else { term };
        let (lo, hi) = (bound(x.map_or(INF, Var::lo)), bound(x.map_or(SUP, Var::hi)));
        Ok(match (self.program.atoms.name(property), x) {
            ("inf", _) => lo,
            ("sup", _) => hi,
            ("size", Some(x)) if x.is_finite() => self.heap.integer(x.size()),
            ("size", _) => {
                if term.is_var() {
                    bound_term(SUP)
                } else {
                    Term::small(1)
                }
            }
            ("degree", _) => Term::small(x.map_or(0, Var::degree) as i64),
            (_, Some(x)) => domain_term(self, &x.ranges()),
            (_, None) => self.heap.compound(atom!(".."), &[lo, hi]),
        })
    }

    /// The goals that would constrain a variable as it is. Until backtracking, its constraints are
    /// then switched off, so that no other variable reports them again.
    pub(crate) fn residual_constraints(&mut self, term: Term) -> Vec<Term> {
        let Some(x) = Var::of(self, term) else { return Vec::new() };
        let mut goals = Vec::new();
        let domain = x.ranges();
        if domain != [(INF, SUP)] || x.degree() == 0 && !self.was_described(x) {
            let domain = domain_term(self, &domain);
            goals.push(self.heap.compound(atom!("in"), &[term, domain]));
        }
        let mut propagators = x.propagators();
        for exclusion in x.exclusions() {
            match exclusion {
                Exclusion::Pair(other, _) if other.is_fixed() || other.is_retired() => {}
                Exclusion::Pair(other, offset) => {
                    goals.push(self.linear_goal(Kind::Unequal, Form::of(&[(x, 1), (other, -1)], offset)));
                }
                Exclusion::Group(group) => propagators.push(group),
            }
        }
        x.retire(self);
        for propagator in propagators.into_iter().filter(|propagator| !propagator.is_dead()) {
            goals.extend(Some(self.propagator_goal(propagator)).filter(|goal| !goal.is_nil()));
            propagator.set_described(self);
        }
        goals
    }

    /// Whether a goal that has been given for another variable names this one.
    fn was_described(&self, x: Var) -> bool {
        x.all_watchers().any(Propagator::is_described)
            || x.exclusions()
                .any(|exclusion| matches!(exclusion, Exclusion::Pair(other, _) if !other.is_fixed()))
    }

    fn propagator_goal(&mut self, propagator: Propagator) -> Term {
        let goal = match propagator.kind() {
            kind if kind.is_linear() => {
                let (kind, form) = form_of(propagator);
                self.linear_goal(kind, form)
            }
            Kind::Function => {
                let [z, x, y] = [1, 2, 3].map(|index| propagator.variable(index).term());
                let value = Operation::of(propagator).apply(self, [x, y]);
                let equation = self.heap.compound(atom!("#="), &[value, z]);
                if propagator.variable(0).value() == Some(1) {
                    return equation;
                }
                let has_value = self.heap.compound(atom!("#="), &[value, value]);
                let both = [has_value, equation].map(|goal| self.with_truth(goal, propagator.variable(0)));
                return self.heap.compound(atom!("#/\\"), &both);
            }
            _ => return propagator.goal(),
        };
        self.with_truth(goal, propagator.variable(0))
    }

    fn with_truth(&mut self, goal: Term, truth: Var) -> Term {
        if truth.value() == Some(1) {
            goal
        } else {
            self.heap.compound(atom!("#<==>"), &[goal, truth.term()])
        }
    }

    /// The comparison of a form with zero, with its terms on the sides where they are positive.
    fn linear_goal(&mut self, kind: Kind, mut form: Form) -> Term {
        form.simplify();
        let mut sides = [None, None];
        for (x, a) in form.terms {
            let (side, a) = if a > IBig::ZERO { (0, a) } else { (1, -a) };
            let factors = [self.heap.big(&a), x.term()];
            let product = if a.is_one() { x.term() } else { self.heap.compound(atom!("*"), &factors) };
            sides[side] = Some(self.plus(sides[side], product));
        }
        let is_on_left =
            sides[0].is_none() || sides[1].is_some() && kind != Kind::AtMost && form.constant > IBig::ZERO;
        let (side, constant) = if is_on_left { (0, form.constant) } else { (1, -form.constant) };
        if !constant.is_zero() {
            let constant = self.heap.big(&constant);
            sides[side] = Some(self.plus(sides[side], constant));
        }
        let [left, right] = sides.map(|side| side.unwrap_or(Term::small(0)));
        let is_number_first = !left.is_var() && left.as_compound().is_none();
        let (name, is_reversed) = match kind {
            Kind::Equal => (atom!("#="), is_number_first || left.is_var() && right.as_compound().is_some()),
            Kind::Unequal => {
                (atom!("#\\="), is_number_first || left.as_compound().is_some() && right.is_var())
            }
            _ if is_number_first || left.is_var() && right.is_var() => (atom!("#>="), true),
            _ => (atom!("#=<"), false),
        };
        self.heap.compound(name, &if is_reversed { [right, left] } else { [left, right] })
    }

    fn plus(&mut self, sum: Option<Term>, term: Term) -> Term {
        sum.map_or(term, |sum| self.heap.compound(atom!("+"), &[sum, term]))
    }
}
