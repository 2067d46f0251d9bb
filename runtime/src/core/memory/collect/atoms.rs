//! Reclaiming the atoms that nothing refers to.

use plc_ir::Atom;
use plc_ir::layout::WORD;

use super::Shortage;
use crate::core::Core;
use crate::core::memory::Holders;
use crate::core::terms::for_each_atom;

/// New atoms may always take this many bytes before they are swept.
pub(crate) const SMALLEST_ATOM_GROWTH: usize = 4 << 20;

impl Core {
    /// Asks for a collection if many atoms have been made. A loop that fails back makes none due
    /// by itself, since its heap does not grow.
    #[inline]
    pub(crate) fn watch_atoms(&mut self) {
        if self.flags.sandboxed {
            self.hold_new_atoms();
        }
        if self.are_atoms_due() {
            self.request_collection();
        }
    }

    #[inline]
    pub(super) fn are_atoms_due(&self) -> bool {
        self.program.atoms.dynamic_bytes() >= self.memory.schedule.atom_limit
    }

    /// For a sweep that is due while atoms are pinned.
    pub(super) fn put_off_sweep(&mut self) {
        let kept = self.program.atoms.dynamic_bytes();
        self.memory.schedule.atom_limit = kept + (kept / 2).max(SMALLEST_ATOM_GROWTH);
    }

    /// The whole heap must have just been collected, so that every cell in it is valid.
    /// Fails if the atoms that are left take too much.
    pub(super) fn sweep_atoms(&mut self, live_args: usize, holders: &mut Holders) -> Result<(), Shortage> {
        let mut marks = self.program.atoms.new_marks();
        let mut mark = |atom: Atom| marks.mark(atom);
        let [heap, trail] = self.words_in_use();
        for_each_atom(heap, &mut mark);
        // Any word here that looks like an atom or a functor counts as one.
        let words = self.stack_words().iter().chain(trail).copied().chain(self.native_stack_words());
        words.for_each(|word| for_each_atom(&[word], &mut mark));
        self.for_each_register_root(live_args, holders, &mut |cell| {
            // SAFETY: every root is a live cell.
            for_each_atom(&[unsafe { *cell }.bits()], &mut mark)
        });
        self.parked.iter_mut().flatten().for_each(|stacks| stacks.for_each_atom(&mut mark));
        self.memory.bags.for_each_atom(&mut mark);
        self.memory.globals.for_each_atom(&mut mark);
        holders.iter().for_each(|holder| holder.for_each_atom(&mut mark));
        let mut store_bytes = 0;
        self.program.for_each_atom(&mut |atom| {
            store_bytes += WORD;
            mark(atom);
        });
        self.program.atoms.sweep(&marks);

        // Room in proportion to what was scanned keeps the cost of sweeping linear.
        let kept = self.program.atoms.dynamic_bytes();
        let scanned = kept + store_bytes + self.usage(holders).total();
        let allowed = self.memory.outside_limit();
        let room = allowed.saturating_sub(kept).max(allowed / 8);
        self.memory.schedule.atom_limit = kept + scanned.max(SMALLEST_ATOM_GROWTH).min(room);
        if kept > allowed - allowed / 16 { Err(Shortage::Memory) } else { Ok(()) }
    }
}
