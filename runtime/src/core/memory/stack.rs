//! Frames and choice points. [`plc_ir::layout`] describes them.

use plc_ir::layout::{Choice, Frame, Site};
use plc_ir::{Tag, Term};

use crate::core::Core;
use crate::core::error::{Exception, Result};

/// The fields of the frame that ends at `end`.
#[inline(always)]
pub(crate) fn frame_at(end: *mut u64) -> *mut Frame {
    end.cast::<Frame>().wrapping_sub(1)
}

#[inline(always)]
pub(crate) fn frame_slot(end: *mut u64, index: usize) -> *mut Term {
    frame_at(end).cast::<Term>().wrapping_sub(index + 1)
}

/// The fields of the choice point that ends at `end`.
#[inline(always)]
pub(crate) fn choice_at(end: *mut u64) -> *mut Choice {
    end.cast::<Choice>().wrapping_sub(1)
}

#[inline(always)]
pub(crate) fn choice_slot(end: *mut u64, index: usize) -> *mut Term {
    choice_at(end).cast::<Term>().wrapping_sub(index + 1)
}

impl Core {
    /// The first free word of the stack.
    #[inline(always)]
    pub(crate) fn stack_top(&self) -> *mut u64 {
        self.regs.frame.max(self.regs.choice)
    }

    /// The stack up to its first free word, dead records and uninitialised slots included.
    pub(crate) fn stack_words(&self) -> &[u64] {
        let start = self.memory.areas.stack.start as *const u64;
        // SAFETY: the range is mapped, and mapped memory always reads as some integer.
        unsafe { std::slice::from_raw_parts(start, self.stack_top().offset_from_unsigned(start)) }
    }

    /// Visits at least every integer that a frame or a choice point holds, itself or through variables.
    pub(crate) fn for_each_stacked_integer(&self, mut visit: impl FnMut(i64)) {
        // Such an integer is bound to a new variable, which few others can have been bound to.
        const MAX_REFERENCES: usize = 8;
        let cells = self.heap.base()..self.heap.top();
        for &word in self.stack_words() {
            // SAFETY: the word may be stale, so it is only asked for its tag and its address.
            let mut term = unsafe { Term::from_bits(word) };
            for _ in 0..MAX_REFERENCES {
                if term.tag() == Tag::Ref && cells.contains(&term.cell()) {
                    // SAFETY: every cell between the base and the top of the heap is mapped.
                    term = unsafe { *term.cell() };
                }
            }
            if term.tag() == Tag::Int {
                term.as_small().map(&mut visit);
            }
        }
    }

    /// The end of a new record of type `T` with `slots` words below its fields.
    #[inline(always)]
    fn reserve_record<T>(&self, slots: usize) -> Result<*mut u64> {
        let end = self.stack_top().wrapping_add(slots).wrapping_byte_add(size_of::<T>());
        if end > self.regs.stack_limit { Err(Exception::Resource("stack")) } else { Ok(end) }
    }

    /// Makes a frame with uninitialised slots current, and returns its end. It saves the
    /// continuation, so the caller must set one that describes the new frame.
    ///
    /// # Safety
    /// The slots that the continuation lists must be filled before the next poll.
    #[inline(always)]
    pub(crate) unsafe fn push_frame(&mut self, slots: usize) -> Result<*mut u64> {
        let end = self.reserve_record::<Frame>(slots)?;
        // SAFETY: the record lies in the free part of the stack.
        unsafe {
            frame_at(end).write(Frame { previous: self.regs.frame, continuation: self.regs.continuation })
        };
        self.regs.frame = end;
        Ok(end)
    }

    /// Pushes a choice point with uninitialised slots, and returns its end.
    ///
    /// # Safety
    /// `alternative` must be a site, and the slots that it saves must be filled before the next poll.
    #[inline(always)]
    pub(crate) unsafe fn open_choice(&mut self, alternative: *const Site, slots: usize) -> Result<*mut u64> {
        let end = self.reserve_record::<Choice>(slots)?;
        let choice = Choice {
            previous: self.regs.choice,
            alternative,
            heap_top: self.heap.top(),
            trail: self.regs.trail,
            frame: self.regs.frame,
            continuation: self.regs.continuation,
        };
        // SAFETY: the record lies in the free part of the stack.
        unsafe { choice_at(end).write(choice) };
        self.regs.choice = end;
        Ok(end)
    }

    /// The newest choice point.
    #[inline(always)]
    pub(crate) fn choice(&self) -> &Choice {
        // SAFETY: there is always a choice point.
        unsafe { &*choice_at(self.regs.choice) }
    }

    /// Puts the trail, heap, frame and continuation back as the newest choice point saved them.
    ///
    /// # Safety
    /// No term that is newer than the choice point may be used afterwards.
    #[inline(always)]
    pub(crate) unsafe fn restore_choice(&mut self) {
        // SAFETY: a choice point's mark lies between whole entries.
        unsafe { self.undo_trail(self.choice().trail) };
        let &Choice { heap_top, frame, continuation, .. } = self.choice();
        // SAFETY: with the trail undone, nothing older than the choice point refers to newer cells.
        unsafe { self.heap.set_top(heap_top) };
        self.regs.frame = frame;
        self.regs.continuation = continuation;
    }

    /// # Safety
    /// It must not be the barrier of a query that goes on, nor the one at the bottom.
    #[inline(always)]
    pub(crate) unsafe fn pop_choice(&mut self) {
        self.regs.choice = self.choice().previous;
    }
}
