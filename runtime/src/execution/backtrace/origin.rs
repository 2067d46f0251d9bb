//! Where the latest exception was raised. It is kept beside the ball, which stays as it was thrown.

use plc_ir::code_map::Mention;
use plc_ir::pvm::Procedure;
use plc_ir::{Atom, Functor, Term, functor};

use super::{Entry, Spot, StackWalk, Trace, native_frames};
use crate::machine::Machine;

/// How many frames are read for a ball that some handler will get: of an error, and of any other.
const FRAMES_OF_ERROR: usize = 64;
const FRAMES_OF_OTHER: usize = 12;

/// A trace has no more entries than this.
pub(super) const MAX_ENTRIES: usize = 20_000;

#[derive(Default)]
pub(in crate::execution) struct Origin {
    trace: Trace,
    /// Those of the exceptions that wait for a clean-up handler.
    waiting: Vec<Trace>,
    /// What lies above the Prolog stack, noted while it still does.
    above: Trace,
    /// Whether the pending exception goes on from the one in `trace`.
    is_passed_on: bool,
    is_error: bool,
    /// The ball as it was last put back on the heap, and the cell before it.
    received: Option<(Term, *mut Term)>,
    receipts: i64,
}

impl Origin {
    pub(in crate::execution) fn for_each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        self.waiting.iter().chain([&self.trace]).for_each(|trace| trace.for_each_atom(visit));
    }

    /// A number that no program is likely to leave on the heap.
    fn seal(&self) -> Term {
        Term::small(0x5ea1 << 44 | self.receipts & ((1 << 44) - 1))
    }
}

impl Machine {
    /// That of the latest exception, whether it has been caught or not.
    pub(crate) fn take_latest_trace(&mut self) -> Trace {
        std::mem::take(&mut self.control.origin.trace)
    }

    pub(crate) fn put_latest_trace(&mut self, trace: Trace) {
        self.control.origin.trace = trace;
    }

    /// The trace of a ball that has just come out of a query.
    pub(crate) fn take_trace_of(&mut self, ball: Term) -> Trace {
        if self.is_received(ball) { self.take_latest_trace() } else { Trace::default() }
    }

    /// Puts a ball on the heap, behind a seal. Backtracking or a collection may bring another term to its
    /// address, but not without breaking the seal.
    pub(in crate::execution) fn sealed(&mut self, build: impl FnOnce(&mut Machine) -> Term) -> Term {
        self.control.origin.receipts += 1;
        let cell = self.heap.allocate(1);
        // SAFETY: the cell was just allocated.
        unsafe { cell.write(self.control.origin.seal()) };
        let ball = build(self);
        self.control.origin.received = Some((ball, cell));
        ball
    }

    fn is_received(&self, ball: Term) -> bool {
        let origin = &self.control.origin;
        origin.received.is_some_and(|(received, cell)| {
            // SAFETY: the cell is part of the heap.
            received == ball.deref() && cell < self.heap.top() && unsafe { *cell } == origin.seal()
        })
    }

    /// For a ball that is being raised. One that was caught and is thrown again keeps its origin, unless
    /// it is atomic, and so cannot be told from an equal one.
    #[inline]
    pub(in crate::execution) fn note_ball(&mut self, ball: Term, culprit: Option<Functor>) {
        let is_passed_on = self.is_received(ball)
            && (ball.as_compound().is_some()
                || culprit.is_some_and(|culprit| culprit != functor!("throw", 1)));
        self.control.origin.is_passed_on |= is_passed_on;
        self.control.origin.is_error = ball.args_of::<2>(plc_ir::atom!("error")).is_some();
    }

    pub(in crate::execution) fn note_error(&mut self) {
        self.control.origin.is_error = true;
    }

    /// Gives the exception that is raised next the origin of the latest.
    pub(crate) fn pass_origin_on(&mut self) {
        self.control.origin.is_passed_on = true;
    }

    /// For an exception between the call of a predicate and its clauses.
    #[cold]
    pub(in crate::execution) fn note_callee(&mut self) {
        let callee = self.called();
        self.control.origin.above.push(Spot::Predicate(callee));
    }

    /// For an exception of a built-in that `call/N` has called.
    #[cold]
    pub(in crate::execution) fn note_called_term(&mut self, goal: Procedure) {
        if !self.program.store.is_library_module(goal.module) {
            self.control.origin.above.push(Spot::InTerm(Mention::of(goal.functor)));
        }
    }

    /// # Safety
    /// `frame` must be a native frame of the code that is running.
    pub(in crate::execution) unsafe fn note_native_frames(&mut self, frame: usize) {
        // SAFETY: the frame of the entry lies above those of all code that it has called.
        let mut frames = unsafe { native_frames(frame, self.regs.native_entry_frame) };
        let (limit, above) = (self.frames_to_read(), &mut self.control.origin.above);
        // A stub that a stub has called has noted them too.
        above.clear();
        for spot in frames.by_ref().take(limit) {
            above.push(spot);
            if above.entries.len() == MAX_ENTRIES {
                break;
            }
        }
        above.is_cut_short = frames.next().is_some();
    }

    fn frames_to_read(&self) -> usize {
        match self.control.origin.is_error {
            _ if self.handler().is_null() => usize::MAX,
            true if self.control.watch.keeper.is_on() => usize::MAX,
            true => FRAMES_OF_ERROR,
            false => FRAMES_OF_OTHER,
        }
    }

    /// Completes the origin of the pending exception, before anything is unwound.
    pub(in crate::execution) fn trace_exception(&mut self) {
        let origin = &mut self.control.origin;
        if std::mem::take(&mut origin.is_passed_on) {
            return origin.above.clear();
        }
        origin.trace.clear();
        let mut trace = std::mem::replace(&mut origin.above, std::mem::take(&mut origin.trace));
        if !trace.is_cut_short {
            self.read_stack(&mut trace, self.frames_to_read());
        }
        self.control.origin.trace = trace;
    }

    /// Runs code that may raise exceptions of its own, while the pending one waits.
    pub(in crate::execution) fn keeping_origin<T>(&mut self, run: impl FnOnce(&mut Machine) -> T) -> T {
        let trace = self.take_latest_trace();
        self.control.origin.waiting.push(trace);
        let result = run(self);
        self.control.origin.trace = self.control.origin.waiting.pop().unwrap_or_default();
        result
    }

    /// Adds at most `limit` frames of the Prolog stack.
    pub(crate) fn read_stack(&mut self, trace: &mut Trace, limit: usize) {
        let mut calls = self.kept_calls();
        if self.read_debugger_calls(trace, calls, limit) {
            return;
        }
        let is_below_native_code = matches!(trace.entries[..], [Entry { spot: Spot::Native(_), .. }, ..]);
        let mut departure = Some((self.regs.goal_frame, self.regs.goal)).filter(|_| !is_below_native_code);
        let (mut count, mut has_term) = (0, false);
        for (frame, spot) in StackWalk::new(self, self.regs.frame, self.regs.continuation) {
            if let Some((_, goal)) = departure.take_if(|&mut (left_from, _)| left_from == frame) {
                trace.push(Spot::Departure(goal));
            }
            // The first keeps its position, since native code with a frame of its own makes it void.
            if spot == Spot::Nothing && count > 0 {
                continue;
            }
            if count == limit || trace.entries.len() >= MAX_ENTRIES {
                trace.is_cut_short = true;
                return;
            }
            let spot = self.settled(spot, !has_term && !is_below_native_code);
            (count, has_term) = (count + 1, has_term || matches!(spot, Spot::InTerm(_)));
            match calls.goal_called_from(frame) {
                Some(goal) => self.push_with_goal(trace, spot, goal),
                None => trace.push(spot),
            }
        }
    }
}
