//! What happens between two goals when something has asked for it.

use crate::core::Layer;
use crate::core::error::Result;
use crate::machine::Machine;

impl Machine {
    /// Runs due clean-up handlers, collects, and looks for interrupts and expired time limits.
    ///
    /// `regs.frame` and `regs.continuation` must describe the caller, and only the first
    /// `live_args` arguments survive. After a cut below `regs.cleanup_choice`, it must be called
    /// before the next choice point is made or tried.
    #[cold]
    #[inline(never)]
    pub(crate) fn poll(&mut self, live_args: usize) -> Result<()> {
        if self.regs.choice < self.regs.cleanup_choice {
            self.keeping_arguments(live_args, Machine::clean_up_after_cut)?;
        }
        let collected = self.collect_when_due(live_args);
        self.end_if_requested();
        self.reclaim_clauses(live_args);
        if let Some(tiers) = self.control.tiers {
            (tiers.polled)(self);
        }
        if self.control.signals.any_raised() {
            self.heed_host()?;
            // A signal that cannot be acted on now is seen again at the next poll.
            if collected.is_err() || self.control.signals.are_held() {
                self.request_poll();
            } else {
                self.keeping_arguments(live_args, Machine::handle_signals)?;
            }
        }
        collected
    }

    /// Runs Prolog in the middle of a call.
    pub(super) fn keeping_arguments<T>(&mut self, count: usize, run: impl FnOnce(&mut Machine) -> T) -> T {
        let core = self.core();
        let handles: Vec<_> = (0..count).map(|index| core.root(core.regs.args[index])).collect();
        let callee = self.regs.callee;
        let result = run(self);
        self.regs.callee = callee;
        for (index, handle) in handles.into_iter().enumerate().rev() {
            self.regs.args[index] = self.unroot(handle);
        }
        result
    }
}
