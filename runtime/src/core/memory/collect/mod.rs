//! The collector: precise, generational, and keeping the order of the heap.
//!
//! What survives a collection is old. Every choice point is then raised to the end of the old
//! cells, so any later change to one of them is trailed, and the trail tells the next collection
//! where old cells point to young ones.

mod atoms;
mod bits;
mod compact;
mod live;
mod recovery;
mod roots;
mod schedule;
mod tidy;
mod words;

use std::time::{Duration, Instant};

use plc_ir::Term;
use rustc_hash::FxHashSet;

use self::compact::{Marker, Region};
pub(crate) use self::live::LiveSlots;
use self::roots::StackRoots;
pub(super) use self::schedule::Schedule;
use self::tidy::NeededTrail;
use super::Holders;
use super::trail::entries;
use crate::core::Core;

pub(super) struct Generations {
    /// The end of the old cells.
    boundary: *mut Term,
    /// Old cells that may point to young ones without a trail entry.
    remembered: FxHashSet<*mut Term>,
}

impl Generations {
    pub(crate) fn new(heap_base: *mut Term) -> Generations {
        Generations { boundary: heap_base, remembered: FxHashSet::default() }
    }

    #[inline]
    pub(crate) fn remember(&mut self, cell: *mut Term) {
        if cell < self.boundary {
            self.remembered.insert(cell);
        }
    }
}

/// Totals over all collections.
#[derive(Clone, Copy, Default)]
pub(crate) struct Collections {
    pub count: u64,
    pub freed_bytes: u64,
    pub time: Duration,
}

/// What a collection has found too full.
#[derive(Clone, Copy)]
pub(crate) enum Shortage {
    Stack,
    /// Atoms, or what a sandbox counts.
    Memory,
    /// The same, after the program has caught that error and gone on.
    Ignored,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Extent {
    Young,
    Whole,
}

impl Core {
    fn collect_heap(&mut self, extent: Extent, live_args: usize, holders: &mut Holders) {
        let (started, old_top) = (Instant::now(), self.heap.top());
        let start = if extent == Extent::Young { self.memory.generations.boundary } else { self.heap.base() };
        let region = Region::new(start, old_top);
        let trail_base = self.memory.areas.trail.start as *mut Term;

        let mut marker = Marker::new(region, self.attributes_kept());
        let stack = StackRoots::mark(self.memory.areas.stack.start as *mut Term, &self.regs, &mut marker);
        // Each root is kept with its value, so one that is found twice still moves once.
        let mut roots = Vec::new();
        let mut mark_root = |cell: *mut Term| {
            // SAFETY: every root is a live cell that holds a valid word.
            let value = unsafe { *cell };
            if region.index_of(cell).is_none() && marker.mark(value) {
                roots.push((cell, value));
            }
        };
        self.for_each_register_root(live_args, holders, &mut mark_root);
        if extent == Extent::Young {
            self.memory.generations.remembered.iter().copied().for_each(&mut mark_root);
            // SAFETY: the trail holds whole entries from its base to its top.
            unsafe { entries(trail_base, self.regs.trail) }.for_each(|entry| mark_root(entry.cell));
        }
        let trail = NeededTrail::of(&self.regs, old_top);
        for entry in trail.entries.iter().filter(|entry| !entry.is_binding()) {
            marker.mark(entry.old);
        }

        let relocation = marker.finish();
        stack.update(&relocation);
        for (cell, value) in roots {
            // SAFETY: the root is outside the region, so it stays where it is.
            unsafe { cell.write(relocation.move_term(value)) };
        }
        self.regs.trail = trail.rewrite(trail_base, &relocation);
        let top = relocation.slide();
        // SAFETY: every root now points below the new top.
        unsafe { self.heap.set_top(top) };
        self.promote_survivors();

        let totals = &mut self.memory.collections;
        totals.count += 1;
        totals.freed_bytes += old_top as u64 - top as u64;
        totals.time += started.elapsed();
    }

    /// Visits the roots outside the stack and the trail.
    fn for_each_register_root(
        &mut self,
        live_args: usize,
        holders: &mut Holders,
        visit: &mut impl FnMut(*mut Term),
    ) {
        let memory = &mut self.memory;
        let owned = self.regs.args[..live_args].iter_mut().chain([&mut self.regs.woken]);
        owned.chain(&mut memory.handles).chain(memory.globals.cells()).for_each(|cell| visit(cell));
        holders.iter_mut().for_each(|holder| holder.for_each_root(&mut |cell| visit(cell)));
        self.memory.native_roots.iter().for_each(|&cell| visit(cell));
    }

    fn promote_survivors(&mut self) {
        self.protect_heap();
        self.memory.chunk = super::lasting::no_chunk();
        self.memory.generations = Generations::new(self.heap.top());
    }
}
