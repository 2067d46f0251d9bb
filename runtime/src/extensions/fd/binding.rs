//! What the solver does when the program unifies a constrained variable.

use plc_ir::Term;

use super::exact::{form_of, integer};
use super::linear::Form;
use super::propagator::Kind;
use super::variable::{Event, Exclusion, Var};
use super::{Narrowed, Solver, Stop, require};

impl Solver<'_> {
    /// The variable that had `attribute` has been bound to `other`.
    pub(crate) fn unified(&mut self, attribute: Term, other: Term) -> Narrowed {
        let x = Var::from_attribute(attribute).ok_or(Stop)?;
        if let Some(value) = integer(other) {
            return self.assign(x, &value);
        }
        if !other.is_var() {
            return Err(self.raise(|m| m.type_error("integer", other)));
        }
        match Var::of(self.m, other) {
            None => self.attach(other, x),
            Some(y) if y != x => self.merge(x, y)?,
            Some(_) => {}
        }
        Ok(())
    }

    /// Hands the domain and the constraints of `old` to `new`.
    fn merge(&mut self, old: Var, new: Var) -> Narrowed {
        let mut linear = Vec::new();
        for exclusion in old.exclusions() {
            match exclusion {
                Exclusion::Pair(other, _) if other.is_retired() => {}
                Exclusion::Pair(other, offset) => {
                    linear.push((Kind::Unequal, Form::of(&[(old, 1), (other, -1)], offset), None));
                }
                Exclusion::Group(group) => {
                    require(group.variables().all(|x| x != new))?;
                    group.replace(self.m, old, new);
                    new.add_exclusion(self.m, exclusion);
                }
            }
        }
        old.retire(self.m);
        for event in Event::ALL {
            for propagator in old.watchers(event).filter(|propagator| !propagator.is_dead()) {
                if propagator.kind().is_linear() {
                    // It is posted anew, since its terms may now cancel.
                    let (kind, form) = form_of(propagator);
                    linear.push((kind, form, Some(propagator.variable(0))));
                    propagator.kill(self.m);
                } else {
                    propagator.replace(self.m, old, new);
                    new.watch(self.m, event, propagator);
                    self.schedule(propagator);
                }
            }
        }
        self.restrict(new, &old.ranges())?;
        let renamed = |x: Var| if x == old { new } else { x };
        linear.into_iter().try_for_each(|(kind, mut form, truth)| {
            form.terms.iter_mut().for_each(|term| term.0 = renamed(term.0));
            self.post_linear(kind, form, truth.map(renamed))
        })
    }
}
