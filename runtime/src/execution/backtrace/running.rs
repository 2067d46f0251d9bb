//! What the machine is doing at an arbitrary instant, for a profiler.
//!
//! The interpreter keeps its position in registers. A second copy of the run loop also writes it down, and
//! only a program that can be profiled has that copy.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use plc_ir::program::PredId;
use plc_store::Cursor;

use super::{Spot, StackWalk, native_frames};
use crate::core::memory::{choice_slot, sites};
use crate::execution::{Position, Step};
use crate::machine::Machine;

#[derive(Default)]
pub(in crate::execution) struct Running {
    /// The address of a body, or a predicate's number doubled and with [`PREDICATE`] added, or zero.
    code: AtomicUsize,
    /// The frame of that body.
    frame: AtomicUsize,
}

const PREDICATE: usize = 1;

/// Where a signal has interrupted native code, or the runtime that it had called.
#[derive(Clone, Copy)]
pub(crate) struct NativePosition {
    pub instruction: usize,
    pub frame: usize,
}

impl Machine {
    /// For the queries that begin from now on.
    pub(crate) fn note_what_runs(&mut self, is_on: bool) {
        self.control.run_steps = is_on.then_some(Machine::run_steps::<false, true> as _);
    }

    #[inline(always)]
    pub(in crate::execution) fn note_step(&self, step: Step, at: &Position) {
        let of = |id: PredId| 2 * id.0 as usize + PREDICATE;
        let code = match step {
            Step::Interpret => of(self.called()),
            Step::Fail if self.choice().alternative == &raw const sites::NEXT_CLAUSE => {
                // SAFETY: such a choice point starts with a cursor.
                of(Cursor::from_terms(std::array::from_fn(|slot| unsafe {
                    *choice_slot(self.regs.choice, slot)
                }))
                .pred)
            }
            Step::Body => {
                self.control.running.frame.store(at.record as usize, Relaxed);
                at.code as usize
            }
            _ => 0,
        };
        self.control.running.code.store(code, Relaxed);
    }

    /// Whether native code is under way on the stack that has `address`, above that.
    pub(crate) fn has_native_code_above(&self, address: usize) -> bool {
        let (stack, entry) = (self.memory.whole_native_stack(), self.regs.native_entry_frame);
        stack.start <= address && address < entry && entry < stack.end
    }

    /// All that is under way, the innermost first. A signal handler may ask.
    ///
    /// # Safety
    /// [`Machine::has_native_code_above`] must hold for the frame of `native`.
    pub(crate) unsafe fn spots(&self, native: Option<NativePosition>) -> impl Iterator<Item = Spot> {
        let (code, frame) =
            (self.control.running.code.load(Relaxed), self.control.running.frame.load(Relaxed));
        let from_registers = StackWalk::new(self, self.regs.frame, self.regs.continuation);
        let (first, stack) = match native {
            Some(native) => (Some(Spot::Native(native.instruction)), from_registers),
            None if code == 0 => (None, from_registers),
            None if code & PREDICATE != 0 => {
                (Some(Spot::Predicate(PredId((code / 2) as u32))), from_registers)
            }
            None => (
                Some(Spot::Interpreted(code)),
                StackWalk::new(self, frame as *mut u64, &raw const sites::LINKED),
            ),
        };
        let entry = self.regs.native_entry_frame;
        // SAFETY: the caller vouches that the frames lie on one stack.
        let callers =
            native.into_iter().flat_map(move |native| unsafe { native_frames(native.frame, entry) });
        let (left_from, goal) = (self.regs.goal_frame, self.regs.goal);
        let stack = stack.enumerate().flat_map(move |(index, (frame, spot))| {
            let departure = (native.is_none() && frame == left_from).then_some(Spot::Departure(goal));
            departure.into_iter().chain((index == 0 || spot != Spot::Nothing).then_some(spot))
        });
        first.into_iter().chain(callers).chain(stack)
    }
}
