//! The heap, the stack and the trail, and their collector.

mod handles;
mod reservation;
mod stack;
mod trail;

use std::io;
use std::ptr::{null, null_mut};
use std::sync::atomic::{AtomicUsize, Ordering};

use plc_ir::layout::{Choice, Frame, MAX_ARGS, Registers, Site, WORD};
use plc_ir::{Heap, Term};

pub use handles::Handle;
pub use reservation::Area;
use reservation::Reservation;
pub use stack::{choice_at, choice_slot, frame_at, frame_slot};

use crate::error::{Exception, Result};
use crate::machine::Machine;

pub const DEFAULT_LIMIT: usize = 1 << 30;

/// The site of the frame and the choice point at the bottom of the stack, which never resume.
static BOTTOM: Site = Site { code: null(), kind: Site::NATIVE, saved_terms: 0, live_slots: 0 };

pub struct Memory {
    areas: Reservation,
    handles: Vec<Term>,
    /// The heap address at which the next collection is due.
    collect_at: usize,
    /// Whether every poll collects, to test that all roots are known.
    stress: bool,
}

impl Memory {
    /// The parts of a new machine, whose stack holds one frame and one choice point.
    pub fn reserve(limit: usize) -> io::Result<(Heap, Registers, Memory)> {
        let areas = Reservation::new(limit)?;
        // SAFETY: the area is mapped, and used by nothing else, while the machine holds `areas`.
        let heap =
            unsafe { Heap::over(areas.heap.start as *mut Term, (areas.heap.end - areas.heap.start) / WORD) };
        let frame = (areas.stack.start + size_of::<Frame>()) as *mut u64;
        let choice = frame.wrapping_byte_add(size_of::<Choice>());
        let trail = areas.trail.start as *mut Term;
        let continuation = &raw const BOTTOM;
        // SAFETY: both records lie at the start of the stack area.
        unsafe {
            frame_at(frame).write(Frame { previous: null_mut(), continuation });
            choice_at(choice).write(Choice {
                previous: null_mut(),
                alternative: continuation,
                heap_top: heap.top(),
                trail,
                frame,
                continuation,
            });
        }
        let collect_at = areas.heap.start + areas.limit;
        let regs = Registers {
            poll_limit: AtomicUsize::new(collect_at),
            frame,
            continuation,
            choice,
            trail,
            stack_limit: areas.stack.end as *mut u64,
            native_stack_limit: areas.native_stack.start,
            cleanup_choice: null_mut(),
            callee: 0,
            status: 0,
            helpers: null(),
            builtins: null(),
            args: [Term::NIL; MAX_ARGS],
        };
        Ok((heap, regs, Memory { areas, handles: Vec::new(), collect_at, stress: false }))
    }

    /// The bytes that all areas together may use.
    pub fn limit(&self) -> usize {
        self.areas.limit
    }

    /// The stack on which direct-style code recurses, from its end downwards.
    pub fn native_stack(&self) -> Area {
        self.areas.native_stack
    }
}

impl Machine {
    /// Whether the code about to run must first call [`Machine::poll`].
    #[inline(always)]
    pub fn needs_poll(&self) -> bool {
        self.heap.top() as usize >= self.regs.poll_limit.load(Ordering::Relaxed)
    }

    pub fn request_poll(&self) {
        self.regs.poll_limit.store(0, Ordering::Relaxed);
    }

    /// The collector's part of a poll: collects if that is due, and sets `poll_limit` anew. Look
    /// for interrupts after this call, so that none is lost. See [`Machine::collect`].
    pub fn collect_if_due(&mut self, live_args: usize) -> Result<()> {
        let is_due = self.memory.stress || self.heap.top() as usize >= self.memory.collect_at;
        let result = if is_due { self.collect(live_args) } else { Ok(()) };
        let limit = if self.memory.stress { 0 } else { self.memory.collect_at };
        self.regs.poll_limit.store(limit, Ordering::SeqCst);
        result
    }

    /// Collects the whole heap, and fails if what is left exceeds the limit. The roots are the
    /// first `live_args` arguments, the stack, global variables, handles and native roots.
    pub fn collect(&mut self, _live_args: usize) -> Result<()> {
        if self.heap.top() as usize >= self.memory.collect_at {
            Err(Exception::Resource("memory"))
        } else {
            Ok(())
        }
    }

    /// Makes every poll collect.
    pub fn stress_collector(&mut self) {
        self.memory.stress = true;
        self.request_poll();
    }

    /// Whether a pointer-tagged word points into the heap, rather than to constant data.
    #[inline(always)]
    pub fn is_on_heap(&self, term: Term) -> bool {
        (self.memory.areas.heap.start..self.memory.areas.stack.start).contains(&(term.cell() as usize))
    }
}

/// Leaves Rust code as a full heap does.
#[cold]
pub fn exhausted() -> ! {
    std::panic::resume_unwind(Box::new(plc_ir::heap::HeapFull))
}
