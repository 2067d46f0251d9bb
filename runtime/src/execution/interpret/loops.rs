//! Moves a loop that is driven by failure to native code.
//!
//! Such a loop makes no new call of its own predicate: backtracking resumes one body again and again.
//! So resumptions are counted too, and the goals behind a hot one may be run natively from then on.

use std::sync::Arc;

use plc_ir::layout::Code;
use plc_ir::program::PredId;

use super::variable_slot;
use crate::execution::{Position, Step};
use crate::machine::Machine;

const PLACES: usize = 128;
pub(crate) const HOT_RESUMPTIONS: u32 = 20_000;

/// The native code of a [`Stretch`](plc_ir::pvm::Stretch).
pub(crate) struct NativeStretch {
    pub predicate: PredId,
    pub entry: usize,
    pub arguments: Vec<(usize, bool)>,
    /// The distance to where the body goes on.
    pub length: Option<usize>,
}

/// Gives the code for a hot place in a body, if there is any. It runs no Prolog and moves no term.
pub(crate) type FindStretch = fn(&mut Machine, usize) -> Option<Arc<NativeStretch>>;

/// By a hash: the address of the place that was resumed last, and how often in a row.
pub(in crate::execution) struct Resumptions {
    counts: [(usize, u32); PLACES],
    hot: u32,
}

impl Default for Resumptions {
    fn default() -> Resumptions {
        Resumptions { counts: [(0, 0); PLACES], hot: HOT_RESUMPTIONS }
    }
}

impl Resumptions {
    #[inline(always)]
    fn of(&mut self, code: *const u64) -> &mut (usize, u32) {
        &mut self.counts[code.addr() / size_of::<u64>() % PLACES]
    }
}

impl Machine {
    pub(crate) fn set_hot_resumptions(&mut self, count: u32) {
        self.control.resumptions.hot = count;
    }

    #[inline(always)]
    pub(super) fn count_resumption(&mut self, at: &Position) -> Step {
        let (address, count) = self.control.resumptions.of(at.code);
        *count = if std::mem::replace(address, at.code.addr()) == at.code.addr() { *count + 1 } else { 0 };
        if *count < self.control.resumptions.hot {
            Step::Body
        } else {
            self.resume_natively(at.code, at.record)
        }
    }

    #[inline(never)]
    fn resume_natively(&mut self, code: *const u64, frame: *mut u64) -> Step {
        let tiers = self.control.tiers.filter(|_| !self.control.watch.is_on());
        let stretch = tiers.and_then(|tiers| (tiers.resumed)(self, code.addr()));
        self.control.resumptions.of(code).1 = if stretch.is_some() { HOT_RESUMPTIONS } else { 0 };
        let Some(stretch) = stretch else { return Step::Body };
        for (position, &(slot, is_set)) in stretch.arguments.iter().enumerate() {
            let cell = variable_slot(frame, slot);
            // SAFETY: the frame is that of the clause which the stretch is from, and the code before it has set the slot.
            self.regs.args[position] = unsafe {
                if !is_set {
                    cell.write(self.heap.var());
                }
                *cell
            };
        }
        match stretch.length {
            Some(length) => self.link(frame, code.wrapping_add(length)),
            None => self.leave(frame),
        }
        self.regs.callee = stretch.predicate.0.into();
        let entry: Code = std::ptr::with_exposed_provenance(stretch.entry);
        drop(stretch);
        self.run_native(entry)
    }
}
