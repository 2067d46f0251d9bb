//! The flag `occurs_check`.
//!
//! It counts as an attribute on every variable, so a program that has neither never looks at it.

use plc_ir::{Tag, Term, atom};

use super::pairs::continue_if;
use super::{ListItems, try_for_each_subterm};
use crate::core::Core;
use crate::core::flags::OccursCheck;

impl Core {
    /// Brings the flag's value into force.
    pub(crate) fn heed_occurs_check(&mut self) {
        if self.flags.occurs_check != OccursCheck::Off {
            self.regs.has_attributes = 1;
        }
    }

    #[inline(always)]
    pub(crate) fn checks_occurrence(&self) -> bool {
        self.has_attributes() && self.flags.occurs_check != OccursCheck::Off
    }

    /// Says whether the unification goes on. If so, the error is raised before the next goal.
    #[cold]
    pub(super) fn refuse_cycle(&mut self, variable: Term, value: Term) -> bool {
        let raises = self.flags.occurs_check == OccursCheck::Raises;
        if raises {
            let formal = self.compound("occurs_check", &[variable, value]);
            let ball = self.error_ball(formal, None);
            let goal = self.compound("throw", &[ball]);
            self.wake(goal);
        }
        raises
    }

    /// Whether unifying the terms raises that error, which a trial unification would not show.
    pub(crate) fn would_raise_for_cycle(&mut self, left: Term, right: Term) -> bool {
        if self.flags.occurs_check != OccursCheck::Raises {
            return false;
        }
        self.flags.occurs_check = OccursCheck::Fails;
        let is_finite = self.can_unify(left, right);
        self.flags.occurs_check = OccursCheck::Raises;
        !is_finite && self.can_unify(left, right)
    }

    /// A head binds a variable to a structure before it fills that, so the check waits with the woken goals.
    #[cold]
    pub(crate) fn check_when_filled(&mut self, variable: Term) {
        let reminder = self.heap.compound(atom!("$filled"), &[variable]);
        self.wake(reminder);
    }

    /// Makes the checks that wait, and leaves only goals in the queue. `false` means failure.
    #[cold]
    pub(crate) fn check_filled(&mut self) -> bool {
        for goal in ListItems::new(self.take_woken()) {
            let Some(reminder) = goal.as_compound().filter(|goal| goal.name() == atom!("$filled")) else {
                self.wake(goal);
                continue;
            };
            // SAFETY: a structure's first argument follows its functor. It is read without dereferencing.
            let variable = unsafe { *goal.cell().add(1) };
            if variable.tag() != Tag::Ref {
                continue;
            }
            let value = reminder.arg(0).deref();
            // SAFETY: the cell is a live one, which stays unbound only on the way to a failure or an error.
            unsafe { variable.cell().write(variable) };
            if occurs_in(variable, value) {
                self.take_woken();
                return self.refuse_cycle(variable, value);
            }
            // SAFETY: as above.
            unsafe { variable.cell().write(value) };
        }
        true
    }
}

#[inline(never)]
pub(super) fn occurs_in(variable: Term, term: Term) -> bool {
    variable.tag() == Tag::Ref
        && try_for_each_subterm(term, |subterm| continue_if(subterm != variable)).is_break()
}
