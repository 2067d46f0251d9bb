//! The stacks of the engines that are not running. One machine runs them all in turn, by swapping.

use std::io;
use std::mem::swap;

use plc_ir::layout::{Site, WORD};
use plc_ir::{Atom, Heap, Term};

use super::native_words::native_words;
use super::{Memory, Room};
use crate::core::Core;
use crate::core::terms::for_each_atom;

pub(crate) struct Stacks {
    heap: Heap,
    memory: Memory,
    frame: *mut u64,
    continuation: *const Site,
    choice: *mut u64,
    trail: *mut Term,
    stack_limit: *mut u64,
    native_stack_limit: usize,
    native_entry_frame: usize,
    cleanup_choice: *mut u64,
    woken: Term,
    /// Where the part of the native stack that is in use begins.
    native_top: usize,
}

impl Stacks {
    /// Every word of the stacks, the heap and the trail that may be in use.
    fn words(&self) -> impl Iterator<Item = u64> {
        let areas = &self.memory.areas;
        let cells = [
            (areas.stack.start, self.frame.max(self.choice) as usize),
            (areas.heap.start, self.heap.top() as usize),
            (areas.trail.start, self.trail as usize),
        ]
        // SAFETY: each range is mapped, and mapped memory always reads as some integer.
        .map(|(start, end)| unsafe { std::slice::from_raw_parts(start as *const u64, (end - start) / WORD) });
        // SAFETY: likewise.
        cells
            .into_iter()
            .flatten()
            .copied()
            .chain(unsafe { native_words(self.native_top..areas.native_stack.end) })
    }

    pub(super) fn for_each_atom(&mut self, visit: &mut dyn FnMut(Atom)) {
        self.words().for_each(|word| for_each_atom(&[word], visit));
        let Memory { handles, globals, bags, .. } = &mut self.memory;
        handles.iter_mut().chain(globals.cells()).for_each(|term| for_each_atom(&[term.bits()], visit));
        globals.for_each_atom(visit);
        bags.for_each_atom(visit);
    }

    pub(crate) fn limit(&self) -> usize {
        self.memory.limit()
    }
}

impl Core {
    /// Parks empty stacks that may use `limit` bytes, at the place `slot`.
    pub(crate) fn park_new_stacks(&mut self, slot: usize, limit: usize) -> io::Result<()> {
        let room = Room { limit, ceiling: limit, host_stack: self.memory.areas.host_stack() };
        let (heap, regs, mut memory) =
            match self.spare_stacks.take().filter(|spare| spare.memory.requested_limit == limit) {
                Some(spare) => Memory::within(spare.memory.areas, limit),
                None => Memory::reserve(room)?,
            };
        memory.schedule.follow_stress_of(&self.memory.schedule);
        let stacks = Stacks {
            frame: regs.frame,
            continuation: regs.continuation,
            choice: regs.choice,
            trail: regs.trail,
            stack_limit: regs.stack_limit,
            native_stack_limit: regs.native_stack_limit,
            native_entry_frame: 0,
            cleanup_choice: regs.cleanup_choice,
            woken: regs.woken,
            native_top: memory.areas.native_stack.end,
            heap,
            memory,
        };
        self.parked.resize_with(self.parked.len().max(slot + 1), || None);
        self.parked[slot] = Some(Box::new(stacks));
        Ok(())
    }

    /// Frees the stacks at `slot`, and gives their limit. Mapping memory takes far longer than a short engine
    /// runs, so one that is all but untouched is kept for the next.
    pub(crate) fn free_stacks(&mut self, slot: usize) -> Option<usize> {
        let stacks = self.parked[slot].take()?;
        let limit = stacks.limit();
        self.spare_stacks = Some(stacks).filter(|stacks| stacks.memory.areas.is_barely_used());
        Some(limit)
    }

    /// Parks the present stacks in place of those at `slot`, and goes on with those.
    ///
    /// # Safety
    /// No term of the present stacks may be used, nor may Prolog go on there, until they are swapped back.
    pub(crate) unsafe fn swap_stacks(&mut self, slot: usize) {
        let (parked, regs) = (self.parked[slot].as_mut().expect("stacks are parked there"), &mut self.regs);
        let (here, native) = (&raw const slot as usize & !(WORD - 1), self.memory.whole_native_stack());
        parked.native_top = if (native.start..native.end).contains(&here) { here } else { native.end };
        swap(&mut parked.heap, &mut self.heap);
        swap(&mut parked.memory, &mut self.memory);
        swap(&mut parked.frame, &mut regs.frame);
        swap(&mut parked.continuation, &mut regs.continuation);
        swap(&mut parked.choice, &mut regs.choice);
        swap(&mut parked.trail, &mut regs.trail);
        swap(&mut parked.stack_limit, &mut regs.stack_limit);
        swap(&mut parked.native_stack_limit, &mut regs.native_stack_limit);
        swap(&mut parked.native_entry_frame, &mut regs.native_entry_frame);
        swap(&mut parked.cleanup_choice, &mut regs.cleanup_choice);
        swap(&mut parked.woken, &mut regs.woken);
        // All engines share these.
        swap(&mut parked.memory.globals.flags, &mut self.memory.globals.flags);
        swap(&mut parked.memory.held, &mut self.memory.held);
        self.memory.clause_limit = parked.memory.clause_limit;
        self.memory.schedule.atom_limit = parked.memory.schedule.atom_limit;
        self.request_poll();
    }

    /// For a search of whatever the parked engines may still refer to.
    pub(crate) fn parked_words(&self) -> impl Iterator<Item = u64> {
        let stacks = self.parked.iter().flatten();
        stacks.flat_map(|stacks| {
            let handles = stacks.memory.handles.iter().map(|term| term.bits());
            stacks.words().chain(handles).chain([stacks.continuation as u64])
        })
    }
}
