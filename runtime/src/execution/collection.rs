//! Running the collector over all that a machine holds.

use super::hosting::Stop;
use crate::core::error::{Exception, Result};
use crate::core::memory::{Shortage, Usage};
use crate::machine::Machine;

impl Machine {
    /// See [`Core::collect_if_due`](crate::core::Core::collect_if_due).
    pub(super) fn collect_when_due(&mut self, live_args: usize) -> Result<()> {
        let collected = self.with_holders(|core, holders| core.collect_if_due(live_args, holders));
        collected.map_err(|shortage| self.shortage_error(shortage))
    }

    /// See [`Core::collect`](crate::core::Core::collect).
    pub(crate) fn collect_now(&mut self, live_args: usize) -> Result<()> {
        let collected = self.with_holders(|core, holders| core.collect(live_args, holders));
        collected.map_err(|shortage| self.shortage_error(shortage))
    }

    pub(crate) fn memory_usage(&mut self) -> Usage {
        self.with_holders(|core, holders| core.usage(holders))
    }

    fn shortage_error(&mut self, shortage: Shortage) -> Exception {
        match shortage {
            Shortage::Stack => Exception::Resource("stack"),
            Shortage::Memory => Exception::Resource("memory"),
            Shortage::Ignored => self.stop_query(Stop::OutOfMemory),
        }
    }
}
