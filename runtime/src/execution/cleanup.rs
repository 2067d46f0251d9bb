//! The handlers of `setup_call_cleanup/3`, each tied to a choice point.

use plc_ir::{Term, atom};

use crate::core::error::{Exception, Result};
use crate::core::memory::{choice_at, sites};
use crate::machine::Machine;

pub(super) struct Cleanup {
    choice: *mut u64,
    /// `cleanup(Catcher, Goal, IsUndo, Exited)`, which is older than the choice point. `IsUndo` is
    /// `true` for a handler of `'$undoing'/3`. `Exited` is bound while the guarded goal has succeeded
    /// and may be retried.
    pub handler: Term,
    /// Whether that was so when the exception that is on its way was raised.
    has_exited: bool,
}

impl Machine {
    /// Ties a handler to the newest choice point.
    pub(crate) fn push_cleanup(&mut self, handler: Term) {
        self.control.cleanups.push(Cleanup { choice: self.regs.choice, handler, has_exited: false });
        self.regs.cleanup_choice = self.regs.choice;
    }

    /// Removes the choice point at `level` and its handler, if that is the newest. Says whether it was.
    pub(crate) fn release_guard(&mut self, level: Term) -> bool {
        let is_newest = level == self.choice_level() && self.regs.choice == self.regs.cleanup_choice;
        if is_newest {
            // SAFETY: a choice point with a handler is no barrier.
            unsafe { self.pop_choice() };
            self.take_due_cleanup();
        }
        is_newest
    }

    /// Takes the newest handler if its choice point has gone.
    pub(crate) fn take_due_cleanup(&mut self) -> Option<Term> {
        let newest = self.regs.choice;
        let cleanup = self.control.cleanups.pop_if(|cleanup| cleanup.choice > newest)?;
        self.regs.cleanup_choice =
            self.control.cleanups.last().map_or(std::ptr::null_mut(), |next| next.choice);
        Some(cleanup.handler)
    }

    /// A cut to a level that the program supplies. Running clauses may still refer to the choice points
    /// above it, so those stay on the stack, without their alternatives.
    pub(crate) fn disarm_to(&mut self, level: Term) -> Result<()> {
        level.as_small().ok_or_else(|| self.expected("choice", level))?;
        let (mut above, mut choice) = (Vec::new(), self.regs.choice);
        while choice as u64 != level.bits() {
            // SAFETY: the chain holds valid choice points, down to that of the running query.
            let record = unsafe { &*choice_at(choice) };
            if (choice as u64) < level.bits() || record.alternative == &raw const sites::EXHAUSTED {
                return Err(self.existence_error("choice", level));
            }
            above.push(std::mem::replace(&mut choice, record.previous));
        }
        self.note_exits(choice);
        let mut guards = self.control.cleanups.iter().rev().take_while(|cleanup| cleanup.choice > choice);
        let scope = self.residents.fence().max(self.handler() as usize);
        if scope > choice as usize || guards.any(|cleanup| !cleanup.has_exited) {
            let error = self.permission_error("cut_to", "choice", level);
            return Err(
                self.explained(error, "the cut would leave a goal of catch/3, of a clean-up or of a table")
            );
        }
        for choice in above {
            // SAFETY: it is a valid choice point, and any may be disarmed.
            unsafe { (*choice_at(choice)).alternative = &raw const sites::DISARMED };
        }
        let newest = std::mem::replace(&mut self.regs.choice, choice);
        let due: Vec<Term> = std::iter::from_fn(|| self.take_due_cleanup()).collect();
        self.regs.choice = newest;
        if due.is_empty() { Ok(()) } else { self.run_cleanups(&due, atom!("!").into()) }
    }

    /// Looks at the handlers above `target`, before an exception undoes what tells where it came from.
    pub(super) fn note_exits(&mut self, target: *mut u64) {
        for cleanup in self.control.cleanups.iter_mut().rev().take_while(|cleanup| cleanup.choice > target) {
            cleanup.has_exited = cleanup
                .handler
                .as_compound()
                .and_then(|handler| handler.args().last())
                .is_some_and(|exited| !exited.deref().is_var());
        }
    }

    /// Runs the handlers whose choice points a cut has just removed.
    pub(super) fn clean_up_after_cut(&mut self) -> Result<()> {
        self.run_due_cleanups(atom!("!").into())
    }

    /// Runs the handler of the choice point that an exception has just removed. That exception
    /// wins over one from the handler, and comes back as it is after a collection.
    pub(super) fn clean_up_after(&mut self, exception: Exception) -> Exception {
        let Exception::Ball(ball) = exception else {
            // A halt skips the program's handlers, unless it only stands for a host that stops the query.
            if let Some(undo) = self.newest_undo() {
                self.take_due_cleanup();
                let earlier = self.hold_signals(atom!("true"));
                self.hosting.is_undoing = true;
                _ = self.solve_once(undo);
                self.hosting.is_undoing = false;
                self.hold_signals(earlier);
            } else if self.hosting.stop.is_some() {
                let aborted = self.atom("$aborted");
                let reason = self.compound("exception", &[aborted]);
                _ = self.run_due_cleanups(reason);
            }
            while self.take_due_cleanup().is_some() {}
            return exception;
        };
        let is_external = self.control.cleanups.last().is_some_and(|cleanup| cleanup.has_exited);
        let reason = self.compound(if is_external { "external_exception" } else { "exception" }, &[ball]);
        let ball = self.root(ball);
        let result = self.run_due_cleanups(reason);
        let ball = self.unroot(ball);
        if let Err(halt @ Exception::Halt(_)) = result { halt } else { Exception::Ball(ball) }
    }

    /// The goal of the newest handler, if that one puts back a state of the engine.
    fn newest_undo(&self) -> Option<Term> {
        let handler = self.control.cleanups.last()?.handler.as_compound()?;
        let mut args = handler.args().skip(1);
        args.next().filter(|_| args.next().and_then(Term::as_atom) == Some(atom!("true")))
    }

    /// All are taken off first: a running handler makes choice points where theirs were.
    fn run_due_cleanups(&mut self, reason: Term) -> Result<()> {
        let due: Vec<Term> = std::iter::from_fn(|| self.take_due_cleanup()).collect();
        self.run_cleanups(&due, reason)
    }

    fn run_cleanups(&mut self, due: &[Term], reason: Term) -> Result<()> {
        let handlers = self.heap.list(due);
        let goal = self.compound("$run_cleanups", &[handlers, reason]);
        let earlier = self.hold_signals(atom!("true"));
        let result = self.solve_once(goal);
        self.hold_signals(earlier);
        result.map(drop)
    }
}
