//! The time between reaching the memory limit and having room again.
//!
//! The error may pass a million handlers on its way out, all of them still near the limit. They must
//! neither be stopped by the same error again, nor each pay for a collection that frees nothing.

use crate::core::Core;
use crate::core::memory::Holders;

/// After this many collections that made no room, the next waits until half the stack is gone.
const PATIENCE: u32 = 2;

#[derive(Clone, Copy)]
pub(super) struct Recovery {
    /// The use of memory at which the error is raised again.
    ceiling: usize,
    futile_collections: u32,
    /// The size of the stacks at the last collection.
    depth: usize,
}

impl Core {
    /// Notes that an area was found full.
    pub(crate) fn begin_recovery(&mut self, holders: &Holders) {
        let (usage, limit) = (self.usage(holders), self.memory.limit());
        // One request that was too large leaves nothing to recover from.
        if usage.total() > limit / 2 {
            let ceiling = usage.total().max(limit - limit / 32) + limit / 64;
            let recovery = Recovery { ceiling, futile_collections: 0, depth: usage.stacks() };
            self.memory.schedule.recovery.get_or_insert(recovery);
        }
    }

    /// Asks for a collection if an exception that has reached a handler is likely to have made room.
    pub(crate) fn continue_recovery(&mut self, holders: &Holders) {
        if let Some(Recovery { futile_collections, depth, .. }) = self.memory.schedule.recovery
            && (futile_collections < PATIENCE || self.usage(holders).stacks() < depth / 2)
        {
            self.request_whole_collection();
        }
    }

    /// After a collection of the whole heap: whether what is left is too much. Refusing short of the
    /// limit leaves room for a handler.
    pub(super) fn is_over_limit(&mut self, holders: &Holders) -> bool {
        let (usage, limit) = (self.usage(holders), self.memory.limit());
        if usage.total() <= limit - limit / 16 {
            self.memory.schedule.recovery = None;
            return false;
        }
        let Some(recovery) = &mut self.memory.schedule.recovery else { return true };
        recovery.futile_collections += 1;
        recovery.depth = usage.stacks();
        usage.total() > recovery.ceiling || usage.heap > limit - limit / 64
    }
}
