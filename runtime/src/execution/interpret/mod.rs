//! The PVM interpreter: it runs one clause up to its next call, exit or failure.
//!
//! A clause keeps its cut level and its variables in a frame, which is linked into the stack only
//! by a call or a branch. Code holds no addresses, so the return address of each call goes into a
//! small *link* frame above the clause's own.

mod body;
mod data;
mod head;
mod inspect;
pub(super) mod loops;
mod shortcuts;

use plc_ir::layout::{Frame, WORD};
use plc_ir::pvm::{HEADER_WORDS, Op, Sizes, Word};
use plc_ir::{Functor, Term};

use crate::core::error::{Exception, Result};
use crate::core::memory::frame_at;
use crate::core::memory::sites::{self, address_slot, follow_link, variable_slot};
use crate::execution::{Position, Step};
use crate::machine::Machine;

/// The words of a frame that has one slot: all of a link, or a clause's frame without variables.
const FIXED_WORDS: usize = size_of::<Frame>() / WORD + 1;

/// The interpreter's registers.
///
/// One is made only for compiled code and a frame with room for it, which is what makes the
/// unchecked accesses of this module sound.
#[derive(Clone, Copy)]
pub(crate) struct Thread {
    code: *const u64,
    frame: *mut u64,
    /// The cell that the next data instruction matches or fills.
    place: *mut Term,
    /// The top of the places that wait for a `pop`, in the free stack above the frame.
    waiting: *mut *mut Term,
}

impl Thread {
    /// Takes the next word of code.
    #[inline(always)]
    fn fetch_word(&mut self) -> u64 {
        // SAFETY: every block ends with an instruction that leaves it.
        let word = unsafe { *self.code };
        self.code = self.code.wrapping_add(1);
        word
    }

    #[inline(always)]
    fn fetch(&mut self) -> (Op, Word) {
        let word = Word(self.fetch_word());
        // SAFETY: every instruction consumes its operands, so this word starts one.
        (unsafe { word.op_unchecked() }, word)
    }

    /// Takes the second word of a call.
    #[inline(always)]
    fn fetch_functor(&mut self) -> Functor {
        // SAFETY: a call is followed by a functor word.
        unsafe { Functor::from_bits(self.fetch_word()).unwrap_unchecked() }
    }

    /// The code at a distance from the instruction just fetched.
    #[inline(always)]
    fn target(&self, distance: usize) -> *const u64 {
        self.code.wrapping_add(distance).wrapping_sub(1)
    }

    #[inline(always)]
    fn slot(&self, slot: usize) -> Term {
        // SAFETY: the frame has every slot of its clause, and code sets a slot before reading it.
        unsafe { *variable_slot(self.frame, slot) }
    }

    #[inline(always)]
    fn set_slot(&self, slot: usize, value: Term) {
        // SAFETY: the frame has every slot of its clause.
        unsafe { variable_slot(self.frame, slot).write(value) }
    }
}

impl Machine {
    /// A thread at the start of a block, with a frame from `start` on, unless the stack is full.
    #[inline(always)]
    fn open_clause(&mut self, block: *const u64, start: *mut u64) -> Option<Thread> {
        // SAFETY: a block starts with its header.
        let sizes = Sizes::from_bits(unsafe { *block.add(1) });
        let frame = start.wrapping_add(FIXED_WORDS + sizes.slots as usize);
        let thread = Thread {
            code: block.wrapping_add(HEADER_WORDS),
            frame,
            place: self.regs.args.as_mut_ptr(),
            waiting: frame.cast(),
        };
        (frame.wrapping_add(sizes.depth as usize) <= self.regs.stack_limit).then_some(thread)
    }

    /// Matches a clause against the arguments, and moves `at` to its body.
    #[inline(always)]
    pub(crate) fn try_clause(&mut self, at: &mut Position) -> Step {
        let Some(mut thread) = self.open_clause(at.code, self.stack_top()) else { return self.overflow() };
        match self.match_head(&mut thread) {
            head::Matched::No => return Step::Fail,
            head::Matched::Fact => return Step::Proceed,
            head::Matched::Rule => self.enter(thread.frame, at.record),
        }
        if self.has_woken_goals() {
            self.link(thread.frame, thread.code);
            return Step::Proceed;
        }
        *at = Position { code: thread.code, record: thread.frame };
        Step::Body
    }

    /// Runs the goal that [`Machine::compiler`] has just compiled. Its code goes on the stack just
    /// below its frame, and so lives exactly as long.
    pub(crate) fn start_compiled_goal(&mut self) -> Step {
        let (start, block) = (self.stack_top(), self.compiler.words());
        let (block, length) = (block.as_ptr(), block.len());
        let Some(thread) = self.open_clause(block, start.wrapping_add(length)) else {
            return self.overflow();
        };
        // SAFETY: the words between the stack top and the frame are free.
        unsafe { start.copy_from_nonoverlapping(block, length) };
        for &(slot, term) in self.compiler.presets() {
            thread.set_slot(slot as usize, term);
        }
        let after_enter = HEADER_WORDS + 1;
        self.enter(thread.frame, self.regs.choice);
        self.link(thread.frame, start.wrapping_add(after_enter));
        Step::Proceed
    }

    /// Has a body run before the continuation, with `value` in its one slot. If that body is the
    /// continuation already, it stays as it is, so that last calls take no room.
    ///
    /// # Safety
    /// The code must be that of a body with no other slot and no cut.
    #[inline(always)]
    pub(crate) unsafe fn continue_first_with(&mut self, code: &'static [u64], value: Term) -> Result<()> {
        if self.regs.continuation == &raw const sites::RESUME
            && follow_link(self.regs.frame).1 == code.as_ptr()
        {
            return Ok(());
        }
        let frame = self.stack_top().wrapping_add(FIXED_WORDS + 1);
        if frame > self.regs.stack_limit {
            return Err(Exception::Resource("stack"));
        }
        // SAFETY: the frame lies in the free part of the stack.
        unsafe { variable_slot(frame, 0).write(value) };
        self.enter(frame, self.regs.choice);
        self.link(frame, code.as_ptr());
        Ok(())
    }

    #[inline(always)]
    fn enter(&mut self, frame: *mut u64, cut_level: *mut u64) {
        // SAFETY: the frame has its fixed words.
        unsafe {
            copy_word(&raw const self.regs.frame, &raw mut (*frame_at(frame)).previous);
            copy_word(&raw const self.regs.continuation, &raw mut (*frame_at(frame)).continuation);
            address_slot(frame).write(cut_level);
        }
    }

    /// Makes `code` in the clause of `frame` the continuation. The stack's slack has room for it.
    #[inline(always)]
    fn link(&mut self, frame: *mut u64, code: *const u64) {
        self.link_with_room(frame, code, 0);
    }

    #[inline(always)]
    fn link_with_room(&mut self, frame: *mut u64, code: *const u64, slots: usize) {
        let link = frame.max(self.regs.choice).wrapping_add(FIXED_WORDS + slots);
        // SAFETY: the link lies in the free part of the stack.
        unsafe {
            frame_at(link).write(Frame { previous: frame, continuation: &raw const sites::LINKED });
            address_slot(link).write(code.cast_mut());
        }
        self.regs.frame = link;
        self.regs.continuation = &raw const sites::RESUME;
    }

    /// Goes on at the link that is the current frame.
    #[inline(always)]
    pub(crate) fn resume(&mut self, at: &mut Position) -> Step {
        (at.record, at.code) = follow_link(self.regs.frame);
        self.count_resumption(at)
    }
}

/// Keeps two neighbouring copies from being merged into a wide one, which would stall on the
/// narrow stores that came just before it.
///
/// # Safety
/// Both places must be valid.
#[inline(always)]
pub(super) unsafe fn copy_word<T: Copy>(from: *const T, to: *mut T) {
    // SAFETY: the caller vouches for the places.
    unsafe { to.write(from.read_volatile()) }
}
