//! Counting the calls that the interpreter gets, for a JIT.

use plc_ir::program::PredId;

use super::Step;
use crate::machine::Machine;

/// How a JIT follows a running program. None of these runs Prolog or moves a term.
pub(crate) struct Tiers {
    /// The calls of a predicate have reached a power of two. Its arguments are in the registers.
    pub counted: fn(&mut Machine, PredId),
    pub resumed: super::interpret::loops::FindStretch,
    pub polled: fn(&mut Machine),
}

impl Machine {
    /// Has the call made again, since it may have native code now.
    #[cold]
    #[inline(never)]
    pub(super) fn report_count(&mut self, id: PredId) -> Step {
        let Some(tiers) = self.control.tiers.filter(|_| !self.control.watch.is_on()) else {
            return Step::Interpret;
        };
        (tiers.counted)(self, id);
        Step::Call
    }
}
