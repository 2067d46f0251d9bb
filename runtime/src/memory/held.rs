//! What a program holds outside the stacks: clauses, atoms, streams, flags and operators.
//!
//! In a sandbox this counts toward the limit. Whatever adds to it says about how much, and once
//! that comes to a part of the limit, the next poll measures it all.

use crate::error::{Exception, Result};
use crate::machine::Machine;
use crate::run::hosting::Stop;

#[derive(Default)]
pub struct Held {
    /// At the last measurement. It is zero outside a sandbox.
    pub bytes: usize,
    added: usize,
    /// The size of the atoms when it was last added to `added`.
    atoms: usize,
}

impl Machine {
    /// The part of the limit that may be held. The rest is for whatever handles the error.
    fn holding_limit(&self) -> usize {
        self.memory.limit() / 4 * 3
    }

    #[inline]
    pub fn hold_more(&mut self, bytes: usize) {
        const PER_THING: usize = 128;
        if self.flags.sandboxed {
            self.memory.held.added += bytes + PER_THING;
            if self.is_measurement_due() {
                self.request_whole_collection();
            }
        }
    }

    #[cold]
    pub(crate) fn hold_new_atoms(&mut self) {
        let now = self.atoms.dynamic_bytes();
        let new = now.saturating_sub(std::mem::replace(&mut self.memory.held.atoms, now));
        if new > 0 {
            self.hold_more(new);
        }
    }

    pub(crate) fn is_measurement_due(&self) -> bool {
        self.memory.held.added > self.memory.limit() / 16
    }

    /// For the end of a collection in a sandbox.
    pub(crate) fn measure_held(&mut self) -> Result<()> {
        let others = self.flags.bytes() + self.memory.globals.bytes() + self.module_syntax.bytes();
        let bytes = self.store.bytes() + self.atoms.dynamic_bytes() + self.streams.bytes() + others;
        let has_grown = bytes > self.memory.held.bytes;
        self.memory.held = Held { bytes, added: 0, atoms: self.atoms.dynamic_bytes() };
        match bytes {
            _ if !has_grown || bytes <= self.holding_limit() => Ok(()),
            // It has caught the error and gone on.
            _ if bytes > self.memory.limit() => Err(self.stop_query(Stop::OutOfMemory)),
            _ => Err(Exception::Resource("memory")),
        }
    }

    pub fn set_sandboxed(&mut self, is_sandboxed: bool) {
        self.flags.sandboxed = is_sandboxed;
        self.memory.held = Held::default();
        self.memory.clause_limit =
            if is_sandboxed { self.holding_limit() } else { self.memory.areas.clause_limit() };
    }

    /// What counts of it beside the stacks, which always keep a part of the limit.
    pub(super) fn held_bytes(&self) -> usize {
        self.memory.held.bytes.min(self.holding_limit())
    }
}
