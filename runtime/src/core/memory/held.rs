//! What a program holds outside the stacks: clauses, atoms, streams, flags and operators.
//!
//! In a sandbox this counts toward the limit. Whatever adds to it says about how much, and once
//! that comes to a part of the limit, the next poll measures it all.

use super::{Holders, Shortage};
use crate::core::Core;

#[derive(Default)]
pub(crate) struct Held {
    /// At the last measurement. It is zero outside a sandbox.
    pub bytes: usize,
    added: usize,
    /// The size of the atoms when it was last added to `added`.
    atoms: usize,
}

impl Core {
    /// The part of the limit that may be held. The rest is for whatever handles the error.
    fn holding_limit(&self) -> usize {
        self.memory.limit() / 4 * 3
    }

    #[inline]
    pub(crate) fn hold_more(&mut self, bytes: usize) {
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
        let now = self.program.atoms.dynamic_bytes();
        let new = now.saturating_sub(std::mem::replace(&mut self.memory.held.atoms, now));
        if new > 0 {
            self.hold_more(new);
        }
    }

    pub(crate) fn is_measurement_due(&self) -> bool {
        self.memory.held.added > self.memory.limit() / 16
    }

    /// For the end of a collection in a sandbox.
    pub(crate) fn measure_held(&mut self, holders: &Holders) -> Result<(), Shortage> {
        let above: usize = holders.iter().map(|holder| holder.held_bytes()).sum();
        let bytes = self.program.bytes() + self.flags.bytes() + self.memory.globals.bytes() + above;
        let has_grown = bytes > self.memory.held.bytes;
        self.memory.held = Held { bytes, added: 0, atoms: self.program.atoms.dynamic_bytes() };
        match bytes {
            _ if !has_grown || bytes <= self.holding_limit() => Ok(()),
            _ if bytes > self.memory.limit() => Err(Shortage::Ignored),
            _ => Err(Shortage::Memory),
        }
    }

    pub(crate) fn set_sandboxed(&mut self, is_sandboxed: bool) {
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
