//! Finds the deepest goal that is to blame when a goal fails.
//!
//! Only a goal that has never succeeded takes blame, so tests that fail on the way to a success do not
//! count. Within one clause the goal furthest to the right does, since the others have been got past.

use plc_ir::{Atom, Term};

use super::kept::Call;
use super::origin::MAX_ENTRIES;
use super::{Spot, Trace};
use crate::machine::Machine;

#[derive(Default)]
pub(super) struct Failures {
    /// For each call under way, by its depth: the worst failure among the goals that it has called.
    attempts: Vec<Option<Failure>>,
}

struct Failure {
    /// From the goal that failed deepest up to the one that the attempt itself called.
    trace: Trace,
    depth: usize,
    /// The PVM code of that last goal and of the rest of its clause.
    rest_of_clause: std::ops::Range<usize>,
}

impl Failures {
    pub(super) fn for_each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        self.attempts.iter().flatten().for_each(|failure| failure.trace.for_each_atom(visit));
    }
}

impl Machine {
    /// Why the latest goal of the runtime's own has failed. It also makes ready for the next.
    pub(crate) fn take_deepest_failure(&mut self) -> Option<Trace> {
        let failures = self.control.watch.keeper.failures.as_mut()?;
        std::mem::take(&mut failures.attempts).into_iter().next()?.map(|failure| failure.trace)
    }

    /// What is known against a call, unless it has succeeded. With none, against the outermost goal.
    fn blame_of(&mut self, call: Option<Call>) -> Option<&mut Option<Failure>> {
        let attempts = &mut self.control.watch.keeper.failures.as_mut()?.attempts;
        match call {
            Some(call) => attempts.get_mut(call.depth as usize).filter(|_| !call.has_exited),
            None => {
                attempts.resize_with(attempts.len().max(1), || None);
                attempts.first_mut()
            }
        }
    }

    pub(super) fn begin_attempt(&mut self, call: Term) {
        if let Some((call, failures)) = Call::of(call).zip(self.control.watch.keeper.failures.as_mut()) {
            failures.attempts.truncate(call.depth as usize);
            failures.attempts.resize_with(call.depth as usize + 1, || None);
        }
    }

    /// A goal is about to be called, which clears those before it in its clause.
    pub(super) fn note_progress(&mut self) {
        let (Spot::Interpreted(address), caller) = (self.innermost_spot(), self.kept_calls().next()) else {
            return;
        };
        if let Some(blame) = self.blame_of(caller) {
            blame.take_if(|failure| {
                failure.rest_of_clause.start < address && address <= failure.rest_of_clause.end
            });
        }
    }

    /// For an address in a clause of `call`, or in a goal that was called as a term.
    fn end_of_clause(&self, address: usize, call: Option<Call>) -> Option<usize> {
        let (stack, store) = (self.memory.stack(), &self.program.store);
        if (stack.start..stack.end).contains(&address) {
            return Some(stack.end);
        }
        let id = self.predicate_of_call(call?)?;
        let mut clauses = store.predicate(id).clauses().map(|(_, block)| block.words().as_ptr_range());
        clauses.find(|code| code.contains(&(address as *const u64))).map(|code| code.end as usize)
    }

    /// The continuation must be that of the call.
    pub(crate) fn note_failure(&mut self, call: Term) {
        let Some(call) = Call::of(call).filter(|call| !call.has_exited) else { return };
        let own = self.blame_of(Some(call)).and_then(Option::take);
        let (mut trace, depth) =
            own.map_or((Trace::default(), 1), |failure| (failure.trace, failure.depth + 1));
        let (spot, parent) = (self.innermost_spot(), Call::of(call.parent));
        let rest_of_clause = match spot {
            Spot::Interpreted(address) => address..self.end_of_clause(address, parent).unwrap_or(address),
            _ => 0..0,
        };
        let Some(blame) = self.blame_of(parent) else { return };
        let outweighs = |other: &Failure| {
            let is_further = rest_of_clause.start < other.rest_of_clause.start;
            other.depth >= depth || is_further && rest_of_clause.end == other.rest_of_clause.end
        };
        if blame.as_ref().is_some_and(outweighs) {
            return;
        }
        if trace.entries.len() < MAX_ENTRIES {
            let spot = self.settled(spot, trace.entries.is_empty());
            self.push_with_goal(&mut trace, spot, call.goal);
        } else {
            trace.is_cut_short = true;
        }
        if let Some(blame) = self.blame_of(parent) {
            *blame = Some(Failure { trace, depth, rest_of_clause });
        }
    }
}
