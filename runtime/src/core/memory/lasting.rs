//! Terms on the heap that backtracking does not take back.
//!
//! Raising the heap top of every choice point protects all that lies below it.

use plc_ir::{Heap, Term};

use super::choice_at;
use crate::core::Core;
use crate::core::terms::is_pointer;

/// The least room for lasting copies that is set aside at a time, in cells.
const CHUNK_CELLS: usize = 256;

/// The most choice points that are walked over for the sake of one copy.
const MAX_WALK: usize = 1024;

pub(super) fn no_chunk() -> Heap {
    // SAFETY: a heap of no cells touches no memory.
    unsafe { Heap::over(std::ptr::null_mut(), 0) }
}

impl Core {
    /// Makes backtracking keep the heap below its present top. Returns the number of choice points.
    pub(super) fn protect_heap(&mut self) -> usize {
        let (mut end, mut count) = (self.regs.choice, 0);
        while !end.is_null() {
            // SAFETY: the chain holds valid choice points, and ends in null.
            let choice = unsafe { &mut *choice_at(end) };
            choice.heap_top = self.heap.top();
            (end, count) = (choice.previous, count + 1);
        }
        count
    }

    fn has_few_choices(&self) -> bool {
        let mut end = self.regs.choice;
        for _ in 0..MAX_WALK {
            if end.is_null() {
                return true;
            }
            // SAFETY: the chain holds valid choice points, and ends in null.
            end = unsafe { (*choice_at(end)).previous };
        }
        false
    }

    /// Makes backtracking keep `term`, though not the bindings in it that it would undo anyway.
    pub(crate) fn make_lasting(&mut self, term: Term) {
        if is_pointer(term.bits()) && self.is_on_heap(term) {
            self.protect_heap();
        }
    }

    /// A copy that backtracking keeps.
    #[inline]
    pub(crate) fn lasting_copy(&mut self, term: Term) -> Term {
        if is_pointer(term.bits()) { self.copy_to_chunk(term) } else { term }
    }

    fn copy_to_chunk(&mut self, term: Term) -> Term {
        let stored = self.store_term(term);
        // Variables sort by address, so in the chunk new ones would pass for old.
        if stored.may_have_variables() && self.has_few_choices() {
            let copy = stored.load(&mut self.heap);
            self.protect_heap();
            return copy;
        }
        if self.memory.chunk.free_cells() < stored.cells() {
            // The room grows with the number of choice points, which pays for the walk over them.
            let cells = stored.cells() + CHUNK_CELLS.max(self.protect_heap());
            // The zeros, and the spare one after them, keep a last variable from looking attributed.
            let start = self.heap.allocate(cells + 1);
            // SAFETY: the cells were just allocated, and stay until a collection drops the chunk.
            self.memory.chunk = unsafe {
                start.write_bytes(0, cells + 1);
                Heap::over(start, cells)
            };
            self.protect_heap();
        }
        stored.load(&mut self.memory.chunk)
    }

    /// Overwrites a heap cell with no trail entry.
    ///
    /// # Safety
    /// `cell` must be a live heap cell, and `value` must have been made to last.
    #[inline]
    pub(crate) unsafe fn assign_for_good(&mut self, cell: *mut Term, value: Term) {
        // SAFETY: the caller vouches for the cell.
        unsafe { cell.write(value) };
        if is_pointer(value.bits()) {
            self.memory.generations.remember(cell);
        }
    }
}
