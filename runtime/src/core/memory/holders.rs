//! How the layers above show the collector what they keep.

use plc_ir::{Atom, Term};

/// Something above the core that keeps terms, atoms or memory.
pub(crate) trait Holder {
    /// Visits the heap terms that it keeps. The collector may move them.
    fn for_each_root(&mut self, _visit: &mut dyn FnMut(&mut Term)) {}

    /// Visits the atoms that it keeps outside the heap.
    fn for_each_atom(&self, _visit: &mut dyn FnMut(Atom)) {}

    /// Whether it now keeps atoms that it cannot list, so that none may be swept.
    fn pins_atoms(&self) -> bool {
        false
    }

    /// What counts toward the memory limit.
    fn stored_bytes(&self) -> usize {
        0
    }

    /// What counts toward the limit in a sandbox only.
    fn held_bytes(&self) -> usize {
        0
    }
}

pub(crate) type Holders<'a> = [&'a mut dyn Holder];
