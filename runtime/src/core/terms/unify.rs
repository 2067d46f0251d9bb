//! Unification.

use plc_ir::{Tag, Term};

use super::occurs::occurs_in;
use super::pairs::{continue_if, same_box, walk_pairs};
use crate::core::Core;
use crate::core::memory::Boundary;

/// Which of two different dereferenced words is to be bound to the other.
#[inline(always)]
fn binding(left: Term, right: Term) -> Option<(Term, Term)> {
    match (left.tag() == Tag::Ref, right.tag() == Tag::Ref) {
        (true, true) if left.bits() < right.bits() => Some((right, left)),
        (true, _) => Some((left, right)),
        (_, true) => Some((right, left)),
        _ => None,
    }
}

impl Core {
    /// On failure some bindings may remain, for backtracking to undo.
    #[inline(always)]
    pub(crate) fn unify(&mut self, left: Term, right: Term) -> bool {
        self.unify_below(left, right, self.boundary())
    }

    /// The same, with no call unless both are compound or boxed, or there are attributes.
    #[inline(always)]
    pub(crate) fn unify_in_line(&mut self, left: Term, right: Term) -> bool {
        self.unify_words(left, right, Core::boundary)
    }

    /// Unifies, trailing the variables that lie below `boundary`.
    #[inline(never)]
    pub(crate) fn unify_below(&mut self, left: Term, right: Term, boundary: Boundary) -> bool {
        self.unify_words(left, right, |_| boundary)
    }

    #[inline(always)]
    fn unify_words(&mut self, left: Term, right: Term, boundary: impl Fn(&Core) -> Boundary) -> bool {
        // Each call here is a last one, so the common cases save no register.
        let (left, right) = (left.deref(), right.deref());
        if left == right {
            return true;
        }
        let Some((variable, value)) = binding(left, right) else {
            return left.tag() == right.tag()
                && !matches!(left.tag(), Tag::Int | Tag::Atom)
                && self.unify_compounds(left, right, boundary(self));
        };
        if self.has_attributes() {
            return self.bind_with_care(variable, value, boundary(self));
        }
        self.bind_plainly(variable, value, boundary(self));
        true
    }

    #[inline(never)]
    fn unify_compounds(&mut self, left: Term, right: Term, boundary: Boundary) -> bool {
        walk_pairs::<true, ()>(left, right, |left, right| {
            continue_if(self.unify_leaves(left, right, boundary))
        })
        .is_continue()
    }

    /// Unifies two different dereferenced words that have no arguments to match.
    #[inline(always)]
    fn unify_leaves(&mut self, left: Term, right: Term, boundary: Boundary) -> bool {
        let Some((variable, value)) = binding(left, right) else { return same_box(left, right) };
        if self.has_attributes() {
            return self.bind_with_care(variable, value, boundary);
        }
        self.bind_plainly(variable, value, boundary);
        true
    }

    #[inline(never)]
    fn bind_with_care(&mut self, variable: Term, value: Term, boundary: Boundary) -> bool {
        if self.checks_occurrence() && occurs_in(variable, value) {
            return self.refuse_cycle(variable, value);
        }
        self.bind_below(variable, value, boundary);
        true
    }

    /// Runs `test` on the outcome of a unification, and then undoes every binding.
    pub(crate) fn with_trial_unification<T>(
        &mut self,
        left: Term,
        right: Term,
        test: impl FnOnce(&mut Self, bool) -> T,
    ) -> T {
        let mark = self.regs.trail;
        let unified = self.unify_below(left, right, self.trial_boundary());
        let result = test(self, unified);
        // SAFETY: a test collects nothing, since it has only the core.
        unsafe { self.undo_trail(mark) };
        result
    }

    /// Unifies, and leaves no binding if that fails.
    #[inline]
    pub(crate) fn unify_or_undo(&mut self, left: Term, right: Term) -> bool {
        let mark = self.regs.trail;
        let unified = self.unify_below(left, right, self.trial_boundary());
        if !unified {
            // SAFETY: unification collects nothing.
            unsafe { self.undo_trail(mark) };
        }
        unified
    }

    /// Whether two terms unify. It binds nothing.
    pub(crate) fn can_unify(&mut self, left: Term, right: Term) -> bool {
        self.with_trial_unification(left, right, |_, unified| unified)
    }

    /// The variables that unifying two terms would bind, each with its value, the last first.
    pub(crate) fn unifier(&mut self, left: Term, right: Term) -> Option<Vec<[Term; 2]>> {
        let mark = self.regs.trail;
        self.with_trial_unification(left, right, |m, unified| {
            unified.then(|| {
                // SAFETY: the mark is from just before, and a variable that was just bound is a live cell.
                unsafe { m.bound_since(mark).map(|variable| [variable, *variable.cell()]).collect() }
            })
        })
    }

    pub(crate) fn unify_with_occurs_check(&mut self, left: Term, right: Term) -> bool {
        let boundary = self.boundary();
        walk_pairs::<true, ()>(left, right, |left, right| {
            continue_if(
                !occurs_in(left, right)
                    && !occurs_in(right, left)
                    && self.unify_leaves(left, right, boundary),
            )
        })
        .is_continue()
    }
}
