//! Reads the stacks as addresses. It allocates nothing and trusts no word, so a signal handler may do it.

use std::ops::Range;

use plc_ir::Functor;
use plc_ir::code_map::Mention;
use plc_ir::layout::{Frame, Site, WORD};
use plc_ir::program::PredId;
use plc_ir::pvm::{Clause, Instr, Op, Word};

use crate::core::Core;
use crate::core::memory::frame_at;
use crate::core::memory::sites::{self, address_slot, variable_slot};

/// Where something was running or waiting. An address is only ever looked up, and never followed.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Spot {
    /// Within an instruction of native code.
    Native(usize),
    /// The site at which native code goes on.
    Continuation(usize),
    /// The record of the call that native code made last to the runtime, which may have ended since.
    Departure(usize),
    /// In PVM code, just behind a call.
    Interpreted(usize),
    /// A goal that was called as a term, or as a part of one.
    InTerm(Mention),
    /// Between the clauses of a predicate.
    Predicate(PredId),
    /// A frame of the runtime's own.
    Nothing,
}

/// The frames of the Prolog stack, from one outwards. Each comes with its end.
pub(crate) struct StackWalk {
    frame: *mut u64,
    site: *const Site,
    /// Where the next frame can end.
    bounds: Range<usize>,
}

impl StackWalk {
    /// From `frame`, which `site` resumes.
    pub(crate) fn new(core: &Core, frame: *mut u64, site: *const Site) -> StackWalk {
        let stack = core.memory.stack();
        StackWalk { frame, site, bounds: stack.start + size_of::<Frame>() + 2 * WORD..stack.end }
    }
}

impl Iterator for StackWalk {
    type Item = (*mut u64, Spot);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let (frame, site) = (self.frame, self.site);
        if !self.bounds.contains(&(frame as usize)) || !frame.is_aligned() {
            return None;
        }
        // SAFETY: the fields and two slots lie within the stack, where any word may be read.
        let (record, code, last_goal) =
            unsafe { (frame_at(frame).read(), *address_slot(frame), (*variable_slot(frame, 0)).bits()) };
        (self.frame, self.site, self.bounds.end) = (record.previous, record.continuation, frame as usize);
        let spot = if site == &raw const sites::RESUME {
            let has_departed = code.cast_const() == sites::AFTER_LAST_CALL.as_ptr();
            Spot::Interpreted(if has_departed { last_goal as usize } else { code as usize })
        } else if site == &raw const sites::LINKED || site == &raw const sites::SOLVED {
            Spot::Nothing
        } else {
            Spot::Continuation(site as usize)
        };
        Some((frame, spot))
    }
}

/// The calls that lead from the native frame `last` to `frame`, the innermost first.
///
/// # Safety
/// All from `frame` up to `last` must be stack that may be read.
pub(crate) unsafe fn native_frames(mut frame: usize, last: usize) -> impl Iterator<Item = Spot> {
    std::iter::from_fn(move || {
        if frame.saturating_add(2 * WORD) > last || !frame.is_multiple_of(WORD) {
            return None;
        }
        // SAFETY: the two words lie in that range. They are the caller's frame and the return address.
        let [caller, return_address] = unsafe { *std::ptr::with_exposed_provenance::<[usize; 2]>(frame) };
        frame = if caller > frame { caller } else { last };
        Some(Spot::Native(return_address.wrapping_sub(1)))
    })
}

impl Core {
    /// The code of a goal that was called as a term lies on the stack, and so must be read while it is there.
    pub(super) fn settled(&self, spot: Spot, is_ranked: bool) -> Spot {
        let (Spot::Interpreted(address), stack) = (spot, self.stack_words()) else { return spot };
        let index = address.wrapping_sub(stack.as_ptr() as usize) / WORD;
        let Some([.., call, functor]) = stack.get(..index) else { return spot };
        let is_call = [Op::Call, Op::Depart].iter().any(|&op| *call as u8 == op as u8);
        match Functor::from_bits(*functor).filter(|_| is_call) {
            Some(functor) if !self.program.store.is_library_module(Word(*call).name()) => {
                let ranked = is_ranked.then(|| goal_in_term(stack, index)).flatten();
                Spot::InTerm(ranked.unwrap_or(Mention::of(functor)))
            }
            _ => Spot::Nothing,
        }
    }
}

/// The goal that ends at `end`, in the block that the words before it begin.
fn goal_in_term(stack: &[u64], end: usize) -> Option<Mention> {
    const LONGEST: usize = 1024;
    let is_header = |&start: &usize| {
        stack[start] == plc_ir::functor!("call", 0).bits() && stack[start + 2] == Word::new(Op::Enter, 0, 0).0
    };
    let start = (end.saturating_sub(LONGEST)..end.checked_sub(3)?).rev().find(is_header)?;
    goal_ending_at(Clause::from_words(&stack[start..]), end - start)
}

/// The goal of a clause whose call ends at this position.
pub(super) fn goal_ending_at(clause: Clause, end: usize) -> Option<Mention> {
    let calls = || {
        clause.instructions().filter_map(|(at, instr)| match instr {
            Instr::Call(goal) | Instr::Depart(goal) => {
                Some((at + Word(clause.words()[at]).width(), goal.functor))
            }
            _ => None,
        })
    };
    let (_, functor) = calls().find(|&(at, _)| at == end)?;
    let namesakes = || calls().filter(|&(_, other)| other == functor);
    Some(
        Mention::of(functor).ranked(namesakes().take_while(|&(at, _)| at < end).count(), namesakes().count()),
    )
}
