//! Bindings and assignments, and how backtracking undoes them.
//!
//! A variable entry is one word, the `Ref` to reset. A value entry is two: the old content of a
//! cell, and above it the cell's address, which is tagged as an integer.

use plc_ir::{Tag, Term};

use crate::core::Core;

/// The heap address below which bindings are trailed. Native code passes one as a plain address.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub(crate) struct Boundary(*mut Term);

impl Core {
    /// Trails what backtracking has to undo.
    #[inline(always)]
    pub(crate) fn boundary(&self) -> Boundary {
        Boundary(self.choice().heap_top)
    }

    /// Trails every binding.
    #[inline(always)]
    pub(crate) fn trial_boundary(&self) -> Boundary {
        Boundary(self.heap.top())
    }

    /// Binds a dereferenced, unbound variable. If `value` is a variable too, it must be the older.
    #[inline(always)]
    pub(crate) fn bind(&mut self, variable: Term, value: Term) {
        self.bind_below(variable, value, self.boundary());
    }

    /// As [`Core::bind`], trailing the variable if it lies below `boundary`.
    #[inline(always)]
    pub(crate) fn bind_below(&mut self, variable: Term, value: Term, boundary: Boundary) {
        assert!(variable.tag() == Tag::Ref, "only a variable can be bound");
        debug_assert!(variable.deref() == variable);
        if self.has_attributes() && self.attributes_kept().cell_of(variable).is_some() {
            self.bind_attributed(variable, value, boundary);
        } else {
            self.bind_plainly(variable, value, boundary);
        }
    }

    /// Binds without waking any goal.
    #[inline(always)]
    pub(crate) fn bind_plainly(&mut self, variable: Term, value: Term, boundary: Boundary) {
        assert!(variable.tag() == Tag::Ref, "only a variable can be bound");
        // SAFETY: a variable is a live heap cell.
        unsafe { variable.cell().write(value) };
        if variable.cell() < boundary.0 {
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
    pub(crate) unsafe fn assign(&mut self, cell: *mut Term, value: Term) {
        let is_newer_than_choice = (self.choice().heap_top..self.heap.top()).contains(&cell);
        if !is_newer_than_choice {
            if self.regs.trail as usize >= self.memory.schedule.trail_alarm {
                self.sound_trail_alarm();
            }
            // SAFETY: the caller vouches for the cell, and the trail is below its limit.
            self.regs.trail = unsafe { Entry { cell, old: *cell }.write(self.regs.trail) };
        }
        // SAFETY: the caller vouches for the cell.
        unsafe { cell.write(value) };
    }

    #[cold]
    fn sound_trail_alarm(&mut self) {
        self.memory.schedule.trail_alarm = self.memory.areas.trail_limit();
        self.request_collection();
        if self.regs.trail as usize >= self.memory.schedule.trail_alarm {
            plc_ir::heap::full();
        }
    }

    /// Drops the newest entry if it would only put `value` back into `cell`, where it is again.
    #[inline]
    pub(super) fn forget_assignment(&mut self, cell: *mut Term, value: Term) {
        // SAFETY: a choice point's mark lies between whole entries.
        let newest = unsafe { entries(self.choice().trail, self.regs.trail) }.next();
        if newest.is_some_and(|entry| entry.cell == cell && entry.old == value) {
            self.regs.trail = self.regs.trail.wrapping_sub(2);
        }
    }

    /// The variables bound since `mark`, the newest first.
    ///
    /// # Safety
    /// `mark` must be an earlier value of `regs.trail`, with no collection since.
    pub(crate) unsafe fn bound_since(&self, mark: *mut Term) -> impl Iterator<Item = Term> {
        // SAFETY: a mark lies between whole entries.
        unsafe { entries(mark, self.regs.trail) }.filter(|entry| entry.is_binding()).map(|entry| entry.old)
    }

    /// Undoes the entries above `mark`.
    ///
    /// # Safety
    /// `mark` must be an earlier value of `regs.trail`, with no collection since.
    #[inline(always)]
    pub(crate) unsafe fn undo_trail(&mut self, mark: *mut Term) {
        // SAFETY: a mark lies between whole entries, and trailed cells still exist.
        unsafe { entries(mark, self.regs.trail).for_each(|entry| entry.cell.write(entry.old)) };
        self.regs.trail = mark;
    }
}

/// What backtracking writes to a cell.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub cell: *mut Term,
    pub old: Term,
}

impl Entry {
    #[inline(always)]
    pub(crate) fn is_binding(self) -> bool {
        self.old.bits() == self.cell as u64 | Tag::Ref as u64
    }

    /// Writes the entry at `top`, and returns the new top.
    ///
    /// # Safety
    /// There must be room for it.
    #[inline(always)]
    pub(crate) unsafe fn write(self, top: *mut Term) -> *mut Term {
        // SAFETY: the caller vouches for the room, and an integer word is never followed.
        unsafe {
            top.write(self.old);
            if self.is_binding() {
                return top.add(1);
            }
            top.add(1).write(Term::from_pointer(Tag::Int, self.cell));
            top.add(2)
        }
    }
}

/// The entries from `top` down to `mark`.
///
/// # Safety
/// The words between the two must be whole entries.
#[inline(always)]
pub(super) unsafe fn entries(mark: *mut Term, mut top: *mut Term) -> impl Iterator<Item = Entry> {
    std::iter::from_fn(move || {
        // SAFETY: the caller vouches for the words.
        (top > mark).then(|| unsafe {
            top = top.sub(1);
            let cell = (*top).cell();
            if (*top).tag() != Tag::Ref {
                top = top.sub(1);
            }
            Entry { cell, old: *top }
        })
    })
}
