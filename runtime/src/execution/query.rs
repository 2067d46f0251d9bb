//! Running a goal from Rust, also while another is running.

use std::num::NonZeroUsize;

use plc_ir::layout::Status;
use plc_ir::pvm::Procedure;
use plc_ir::{Term, atom, functor};

use super::{Action, Callee, Step};
use crate::core::error::{Exception, Result};
use crate::core::memory::{Area, choice_at, frame_at, sites};
use crate::machine::Machine;

/// A goal under way. Queries nest: each must be closed before an older one goes on.
#[must_use]
pub(crate) struct Query {
    /// The choice point below all of the goal's.
    barrier: *mut u64,
    /// Until the first solution is asked for, the goal is in the first argument register.
    has_started: bool,
}

#[cfg(feature = "embed")]
impl Query {
    /// The same query, for whoever is to ask for its next solution.
    pub(crate) fn resumed(&mut self) -> Query {
        Query { barrier: self.barrier, has_started: std::mem::replace(&mut self.has_started, true) }
    }
}

#[cfg(feature = "embed")]
impl Machine {
    /// Cuts the goal's choice points, and leaves the query open.
    pub(crate) fn cut_query(&mut self, query: &Query) -> Result<()> {
        self.regs.choice = query.barrier;
        // The goal's frames may be gone, so a handler must not run on top of them.
        (self.regs.frame, self.regs.continuation) = (self.choice().frame, self.choice().continuation);
        if self.regs.choice < self.regs.cleanup_choice { self.clean_up_after_cut() } else { Ok(()) }
    }

    /// Closes a query that has no clean-up handlers left, and undoes all that it did.
    pub(crate) fn discard_query(&mut self, query: Query) {
        self.regs.choice = query.barrier;
        // SAFETY: the query ends here, and its terms with it.
        unsafe {
            self.restore_choice();
            self.pop_choice();
        }
    }
}

impl Machine {
    /// Runs `goal` in module `user` to its first solution. Failure and exceptions undo its
    /// bindings. It may collect, and overwrites `regs.args`.
    pub(crate) fn solve_once(&mut self, goal: Term) -> Result<bool> {
        let mut query = self.open_query(goal)?;
        let result = self.next_solution(&mut query);
        self.close_query(query)?;
        result
    }

    /// [`Machine::next_solution`] must follow before anything else runs.
    pub(crate) fn open_query(&mut self, goal: Term) -> Result<Query> {
        // SAFETY: neither record has slots, and the barrier is popped only if the query never begins.
        let barrier = unsafe {
            let barrier = self.open_choice(&raw const sites::EXHAUSTED, 0)?;
            self.push_frame(0).inspect_err(|_| self.pop_choice())?;
            barrier
        };
        self.regs.continuation = &raw const sites::SOLVED;
        self.regs.args[0] = goal;
        Ok(Query { barrier, has_started: false })
    }

    /// After anything but `Ok(true)`, the query can only be closed.
    pub(crate) fn next_solution(&mut self, query: &mut Query) -> Result<bool> {
        let (barrier, has_started) = (query.barrier, std::mem::replace(&mut query.has_started, true));
        let status = self.on_native_stack(|machine| {
            let procedure = Procedure { module: atom!("user"), functor: functor!("call", 1) };
            let call = Callee { procedure, action: Action::MetaCall, ..Callee::default() };
            machine.control.query_depth += 1;
            let step = match has_started {
                true if machine.regs.continuation == &raw const sites::PAUSED => machine.end_pause(),
                true => Step::Fail,
                false => machine.call(call),
            };
            let status = machine.run(step, barrier);
            machine.control.query_depth -= 1;
            status
        })?;
        if status == Status::Succeeded {
            return Ok(true);
        }
        // SAFETY: the goal has left no solution, and a ball is kept outside the heap.
        unsafe { self.restore_choice() };
        if status == Status::Failed {
            return Ok(false);
        }
        let thrown = self.take_pending();
        Err(self.receive(&thrown))
    }

    pub(crate) fn query_depth(&self) -> usize {
        self.control.query_depth
    }

    /// For a built-in, which then succeeds: makes the running query seem to have a solution. Asking for the
    /// next goes on from here.
    pub(crate) fn pause_query(&mut self) -> Result<()> {
        // SAFETY: the frame has no slots.
        unsafe { self.push_frame(0)? };
        self.regs.continuation = &raw const sites::PAUSED;
        Ok(())
    }

    fn end_pause(&mut self) -> Step {
        // SAFETY: the current frame is that of the pause.
        let frame = unsafe { frame_at(self.regs.frame).read() };
        (self.regs.frame, self.regs.continuation) = (frame.previous, frame.continuation);
        Step::Proceed
    }

    /// Removes the choice points that are newer than `level`, within the running query. A poll must follow.
    pub(crate) fn cut_to(&mut self, level: Term) {
        while self.regs.choice as u64 > level.bits()
            && self.choice().alternative != &raw const sites::EXHAUSTED
        {
            // SAFETY: it is no barrier, and a barrier lies below it.
            unsafe { self.pop_choice() };
        }
    }

    /// Cuts the query's choice points, and keeps its bindings.
    pub(crate) fn close_query(&mut self, query: Query) -> Result<()> {
        // SAFETY: nothing within a query cuts its barrier.
        let barrier = unsafe { choice_at(query.barrier).read() };
        self.regs.choice = barrier.previous;
        self.regs.frame = barrier.frame;
        self.regs.continuation = barrier.continuation;
        if self.regs.choice < self.regs.cleanup_choice { self.clean_up_after_cut() } else { Ok(()) }
    }

    /// Direct-style code and nested queries recurse, so they get a stack as large as the limit.
    pub(crate) fn on_native_stack<T>(&mut self, run: impl FnOnce(&mut Machine) -> T) -> Result<T> {
        let area = self.memory.whole_native_stack();
        let here = &raw const area as usize;
        if !(area.start..area.end).contains(&here) {
            return Ok(corosensei::on_stack(NativeStack(area), || run(self)));
        }
        if here < self.regs.native_stack_limit { Err(Exception::Resource("stack")) } else { Ok(run(self)) }
    }
}

pub(crate) struct NativeStack(pub Area);

// SAFETY: the area is aligned and mapped while its machine lives, and starts with a guard.
unsafe impl corosensei::stack::Stack for NativeStack {
    fn base(&self) -> NonZeroUsize {
        NonZeroUsize::new(self.0.end).expect("a mapping is not at zero")
    }

    fn limit(&self) -> NonZeroUsize {
        NonZeroUsize::new(self.0.start).expect("a mapping is not at zero")
    }
}
