//! Bindings and assignments, and how backtracking undoes them.
//!
//! A variable entry is one word, the `Ref` to reset. A value entry is two: the old content of a
//! cell, and above it the cell's address, which is tagged as an integer.

use plc_ir::{Tag, Term};

use crate::machine::Machine;

impl Machine {
    /// Binds a dereferenced, unbound variable. If `value` is a variable too, it must be the older.
    #[inline(always)]
    pub fn bind(&mut self, variable: Term, value: Term) {
        self.bind_below(variable, value, self.choice().heap_top);
    }

    /// As [`Machine::bind`], trailing the variable if it lies below `boundary`.
    #[inline(always)]
    pub fn bind_below(&mut self, variable: Term, value: Term, boundary: *mut Term) {
        debug_assert!(variable.tag() == Tag::Ref && variable.deref() == variable);
        // SAFETY: an unbound variable is a live heap cell.
        unsafe { variable.cell().write(value) };
        if variable.cell() < boundary {
            self.push_trail(variable);
        }
    }

    #[inline(always)]
    fn push_trail(&mut self, word: Term) {
        // SAFETY: the trail has room for every heap cell beyond the limit on value entries.
        unsafe { self.regs.trail.write(word) };
        self.regs.trail = self.regs.trail.wrapping_add(1);
    }

    /// Overwrites a cell until backtracking.
    ///
    /// # Safety
    /// `cell` must be a live heap cell, or a root that lives as long as the machine.
    #[inline]
    pub unsafe fn assign(&mut self, cell: *mut Term, value: Term) {
        let is_newer_than_choice = (self.choice().heap_top..self.heap.top()).contains(&cell);
        if !is_newer_than_choice {
            if self.regs.trail as usize >= self.memory.areas.trail_limit() {
                super::exhausted();
            }
            // SAFETY: the caller vouches for the cell, and an integer word is never followed.
            unsafe {
                self.push_trail(*cell);
                self.push_trail(Term::from_pointer(Tag::Int, cell));
            }
        }
        // SAFETY: the caller vouches for the cell.
        unsafe { cell.write(value) };
    }

    /// Undoes the entries above `mark`, an earlier value of `regs.trail`.
    #[inline(always)]
    pub fn undo_trail(&mut self, mark: *mut Term) {
        let mut top = self.regs.trail;
        while top > mark {
            // SAFETY: the words below the top are whole entries, for cells that still exist.
            unsafe {
                top = top.sub(1);
                let entry = *top;
                if entry.tag() == Tag::Ref {
                    entry.cell().write(entry);
                } else {
                    top = top.sub(1);
                    entry.cell().write(*top);
                }
            }
        }
        self.regs.trail = top;
    }
}
