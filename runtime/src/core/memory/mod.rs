//! The heap, the stack and the trail, and their collector.

mod arguments;
mod attributes;
mod bags;
mod collect;
mod globals;
mod handles;
mod held;
mod holders;
mod lasting;
mod native_words;
mod parked;
mod reservation;
mod shelter;
pub(crate) mod sites;
mod stack;
mod trail;

use std::io;
use std::ptr::{null, null_mut};
use std::sync::atomic::{AtomicUsize, Ordering};

use plc_ir::layout::{Choice, Frame, MAX_ARGS, Registers, Site, WORD};
use plc_ir::{Heap, Term};

pub(crate) use arguments::Replacement;
pub(crate) use attributes::{Attributes, PRIVATE_ATTRIBUTE, is_private_attribute, links};
use bags::Bags;
use collect::{Collections, Generations, Schedule};
pub(crate) use collect::{LiveSlots, Shortage};
use globals::Globals;
pub(crate) use handles::Handle;
pub(crate) use holders::{Holder, Holders};
pub(crate) use parked::Stacks;
pub use reservation::is_address_space_limited;
pub(crate) use reservation::{Area, HOST_STACK, PROCESS_CEILING, Room};
use reservation::{Reservation, SMALLEST_LIMIT};
pub(crate) use stack::{choice_at, choice_slot, frame_at, frame_slot};
pub(crate) use trail::Boundary;

use crate::core::Core;

pub(crate) const DEFAULT_LIMIT: usize = 1 << 30;

/// The site of the frame and the choice point at the bottom of the stack, which never resume.
static BOTTOM: Site = Site::EMPTY;

pub(crate) struct Memory {
    areas: Reservation,
    /// The limit that was asked for, which may be more than `areas` can hold.
    pub requested_limit: usize,
    /// The bytes beyond which no clause is added.
    pub clause_limit: usize,
    held: held::Held,
    handles: Vec<Term>,
    /// Addresses of terms that direct-style code holds across a poll.
    pub native_roots: Vec<*mut Term>,
    bags: Bags,
    pub globals: Globals,
    /// Room for lasting copies, in a part of the heap that backtracking keeps.
    chunk: Heap,
    generations: Generations,
    schedule: Schedule,
    pub collections: Collections,
}

/// The bytes that count toward the limit.
#[derive(Clone, Copy)]
pub(crate) struct Usage {
    pub heap: usize,
    pub stack: usize,
    pub native_stack: usize,
    pub trail: usize,
    /// Solutions, tables and whatever a sandbox counts, which are kept outside the heap.
    pub stored: usize,
}

impl Usage {
    pub(crate) fn total(self) -> usize {
        self.heap + self.stack + self.native_stack + self.trail + self.stored
    }

    fn stacks(self) -> usize {
        self.stack + self.native_stack
    }
}

impl Memory {
    /// The parts of a new machine, whose stack holds one frame and one choice point.
    pub(crate) fn reserve(room: Room) -> io::Result<(Heap, Registers, Memory)> {
        Ok(Memory::within(Reservation::new(room)?, room.limit))
    }

    fn within(areas: Reservation, requested_limit: usize) -> (Heap, Registers, Memory) {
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
        let schedule = Schedule::new(areas.heap.start, areas.trail.start, areas.limit);
        let regs = Registers {
            poll_limit: AtomicUsize::new(schedule.poll_limit()),
            frame,
            continuation,
            choice,
            trail,
            stack_limit: areas.stack.end as *mut u64,
            native_stack_limit: areas.native_stack.start,
            native_entry_frame: 0,
            cleanup_choice: null_mut(),
            callee: 0,
            goal: 0,
            goal_frame: null_mut(),
            status: 0,
            helpers: null(),
            builtins: null(),
            woken: Term::NIL,
            outdated: null(),
            has_attributes: 0,
            args: [Term::NIL; MAX_ARGS],
        };
        let memory = Memory {
            clause_limit: areas.clause_limit(),
            held: held::Held::default(),
            areas,
            requested_limit,
            handles: Vec::new(),
            native_roots: Vec::new(),
            bags: Bags::default(),
            globals: Globals::default(),
            chunk: lasting::no_chunk(),
            generations: Generations::new(heap.base()),
            schedule,
            collections: Collections::default(),
        };
        (heap, regs, memory)
    }

    /// The bytes that all areas together may use.
    pub(crate) fn limit(&self) -> usize {
        self.requested_limit.max(SMALLEST_LIMIT).min(self.areas.limit)
    }

    /// The bytes that atoms may use, and likewise streams. They do not count toward the limit, but a
    /// program that makes them without end must get an error all the same.
    pub(crate) fn outside_limit(&self) -> usize {
        (4 * self.limit().max(DEFAULT_LIMIT)).min(self.areas.address_space / 8)
    }

    /// Where frames and choice points lie.
    pub(crate) fn stack(&self) -> Area {
        self.areas.stack
    }

    /// The stack on which direct-style code recurses, with the room for Rust code below it, and the guard below that.
    pub(crate) fn whole_native_stack(&self) -> Area {
        self.areas.whole_native_stack()
    }
}

impl Core {
    /// Whether the code about to run must first poll.
    #[inline(always)]
    pub(crate) fn needs_poll(&self) -> bool {
        self.heap.top() as usize >= self.regs.poll_limit.load(Ordering::Relaxed)
    }

    pub(crate) fn request_poll(&self) {
        self.regs.poll_limit.store(0, Ordering::Relaxed);
    }

    /// Changes the limit. It cannot rise above what was reserved, except in a program compiled
    /// from this machine.
    pub(crate) fn set_limit(&mut self, bytes: usize) {
        self.memory.requested_limit = bytes;
        if !self.flags.sandboxed {
            self.memory.areas.grow(bytes);
        }
        let (area, top) = (self.memory.areas.heap, self.heap.top());
        // SAFETY: it is the same area with the same cells, and its end has not come nearer.
        unsafe {
            self.heap = Heap::over(self.heap.base(), (area.end - area.start) / WORD);
            self.heap.set_top(top);
        }
        let native_stack = self.memory.areas.native_stack;
        self.regs.native_stack_limit = native_stack.end - self.memory.limit();
        self.request_whole_collection();
    }

    /// The two parts of the usage that are quick to tell.
    pub(crate) fn heap_and_stack_bytes(&self) -> usize {
        let areas = &self.memory.areas;
        (self.heap.top() as usize - areas.heap.start) + (self.stack_top() as usize - areas.stack.start)
    }

    pub(crate) fn usage(&self, holders: &Holders) -> Usage {
        let areas = &self.memory.areas;
        // The newest root of direct-style code tells how deep it has recursed.
        let deepest = self.memory.native_roots.last().map(|&root| root as usize);
        let deepest =
            deepest.filter(|root| (areas.native_stack.start..areas.native_stack.end).contains(root));
        Usage {
            heap: self.heap.top() as usize - areas.heap.start,
            stack: self.stack_top() as usize - areas.stack.start,
            native_stack: deepest.map_or(0, |root| areas.native_stack.end - root),
            trail: self.regs.trail as usize - areas.trail.start,
            stored: self.memory.bags.bytes()
                + holders.iter().map(|holder| holder.stored_bytes()).sum::<usize>()
                + self.held_bytes(),
        }
    }

    /// Whether a pointer-tagged word points into the heap, rather than to constant data.
    #[inline(always)]
    pub(crate) fn is_on_heap(&self, term: Term) -> bool {
        (self.memory.areas.heap.start..self.memory.areas.stack.start).contains(&(term.cell() as usize))
    }
}
