//! When to collect, how much, and when to give up.

use std::sync::atomic::Ordering;

use super::Extent;
use super::recovery::Recovery;
use crate::core::Core;
use crate::core::memory::{Holders, Shortage, Usage};

/// Small enough to stay in the processor's cache.
const SMALLEST_NURSERY: usize = 2 << 20;

/// Up to this size, the nursery grows when much of it survives.
const LARGEST_ADAPTED_NURSERY: usize = 32 << 20;

/// A small heap of old cells may grow by this many bytes before it is collected.
const SMALLEST_OLD_GROWTH: usize = 16 << 20;

/// Up to so much of that is withdrawn, a byte for every so many allocated: by then a collection has been paid for.
const OLD_GRACE: usize = 12 << 20;
const ALLOCATED_PER_GRACE: usize = 32;

pub(crate) struct Schedule {
    /// The heap address at which the next collection is due.
    heap_alarm: usize,
    /// Likewise for the trail, which assignments fill without using the heap.
    pub trail_alarm: usize,
    /// The size of the old cells at which the whole heap is collected.
    old_limit: usize,
    /// How much of that can still be withdrawn.
    grace: usize,
    /// The size of the atoms at which they are swept.
    pub atom_limit: usize,
    pub(super) recovery: Option<Recovery>,
    /// Whether every poll collects, to test that all roots are known.
    is_stressed: bool,
}

impl Schedule {
    pub(crate) fn new(heap_start: usize, trail_start: usize, limit: usize) -> Schedule {
        let nursery = SMALLEST_NURSERY.min(limit / 4);
        Schedule {
            heap_alarm: heap_start + nursery,
            trail_alarm: trail_start + nursery,
            old_limit: SMALLEST_OLD_GROWTH,
            grace: OLD_GRACE,
            atom_limit: super::atoms::SMALLEST_ATOM_GROWTH,
            recovery: None,
            is_stressed: false,
        }
    }

    pub(crate) fn follow_stress_of(&mut self, other: &Schedule) {
        if other.is_stressed {
            (self.is_stressed, self.heap_alarm) = (true, 0);
        }
    }

    pub(crate) fn poll_limit(&self) -> usize {
        self.heap_alarm
    }
}

impl Core {
    /// The collector's part of a poll: collects if that is due, and sets `poll_limit` anew. Look
    /// for interrupts after this call, so that none is lost. See [`Core::collect`].
    pub(crate) fn collect_if_due(&mut self, live_args: usize, holders: &mut Holders) -> Result<(), Shortage> {
        let mut result = Ok(());
        if self.heap.top() as usize >= self.memory.schedule.heap_alarm {
            result = self.collect_as_needed(live_args, holders);
        }
        self.regs.poll_limit.store(self.memory.schedule.heap_alarm, Ordering::SeqCst);
        result
    }

    /// Collects the whole heap, and fails if what is left exceeds the limit. The roots are the
    /// first `live_args` arguments, the stack, global variables, handles, native roots and the holders.
    pub(crate) fn collect(&mut self, live_args: usize, holders: &mut Holders) -> Result<(), Shortage> {
        self.memory.schedule.old_limit = 0;
        // The poll brings the new alarm into force without hiding an interrupt.
        self.request_poll();
        self.collect_as_needed(live_args, holders)
    }

    /// Makes the next collection reclaim atoms.
    pub(crate) fn request_sweep(&mut self) {
        self.memory.schedule.atom_limit = 0;
    }

    /// Makes the next poll collect.
    pub(crate) fn request_collection(&mut self) {
        self.memory.schedule.heap_alarm = 0;
        self.request_poll();
    }

    pub(crate) fn request_whole_collection(&mut self) {
        self.memory.schedule.old_limit = 0;
        self.request_collection();
    }

    /// Makes every poll collect, the young cells and the whole heap in turn.
    pub(crate) fn stress_collector(&mut self) {
        self.memory.schedule.is_stressed = true;
        self.request_collection();
    }

    fn collect_as_needed(&mut self, live_args: usize, holders: &mut Holders) -> Result<(), Shortage> {
        let limit = self.memory.limit();
        let old_bytes = self.memory.generations.boundary as usize - self.heap.base() as usize;
        if self.memory.collections.count == 0 {
            self.memory.areas.prefer_huge_pages();
        }
        self.memory.bags.trim();
        let may_sweep = !holders.iter().any(|holder| holder.pins_atoms());
        if !may_sweep && self.are_atoms_due() {
            self.put_off_sweep();
        }
        let are_atoms_due = may_sweep && (self.are_atoms_due() || self.is_measurement_due());
        let mut extent = if are_atoms_due || old_bytes >= self.memory.schedule.old_limit {
            Extent::Whole
        } else {
            Extent::Young
        };
        self.collect_heap(extent, live_args, holders);
        if extent == Extent::Young && self.usage(holders).total() > limit - limit / 32 {
            extent = Extent::Whole;
            self.collect_heap(extent, live_args, holders);
        }
        // Sweeping reads every clause, which is too slow for each poll even in a test.
        let is_sample = self.memory.schedule.is_stressed && self.memory.collections.count % 64 < 2;
        let sweeps = are_atoms_due || (is_sample && extent == Extent::Whole && may_sweep);
        let swept = if sweeps { self.sweep_atoms(live_args, holders) } else { Ok(()) };
        let measures = self.flags.sandboxed && extent == Extent::Whole;
        let swept = if measures { self.measure_held(holders).and(swept) } else { swept };
        let is_over_limit = extent == Extent::Whole && self.is_over_limit(holders);
        if is_over_limit {
            self.begin_recovery(holders);
        }
        self.plan_next_collection(extent, old_bytes, self.usage(holders));
        swept.and(if is_over_limit { Err(Shortage::Stack) } else { Ok(()) })
    }

    fn plan_next_collection(&mut self, extent: Extent, earlier_old_bytes: usize, usage: Usage) {
        let limit = self.memory.limit();
        let (top, trail_top, stack_top) =
            (self.heap.top() as usize, self.regs.trail as usize, self.stack_top() as usize);
        let (schedule, areas) = (&mut self.memory.schedule, &self.memory.areas);
        // Every collection scans all roots, so the nursery grows with them to keep the cost linear.
        let roots = usage.stack + usage.native_stack + 4 * usage.trail;
        let promoted = usage.heap.saturating_sub(earlier_old_bytes);
        let wanted = roots.max((8 * promoted).clamp(SMALLEST_NURSERY, LARGEST_ADAPTED_NURSERY));
        let mut room = limit.saturating_sub(usage.total());
        if schedule.recovery.is_some() {
            // Handlers that run on a full stack borrow from what the heap could have had.
            room = room.max(limit.saturating_sub(usage.heap) / 4);
        }
        let nursery = wanted.min(room);
        schedule.heap_alarm = top + nursery;
        schedule.trail_alarm = (trail_top + wanted / 2).min(trail_top.midpoint(areas.trail_limit()));
        if extent == Extent::Young {
            let withdrawn = schedule.grace.min(nursery / ALLOCATED_PER_GRACE);
            schedule.grace -= withdrawn;
            schedule.old_limit = schedule.old_limit.saturating_sub(withdrawn);
        } else {
            schedule.old_limit = usage.heap + (usage.heap + roots).max(SMALLEST_OLD_GROWTH);
            schedule.grace = SMALLEST_OLD_GROWTH.saturating_sub(usage.heap + roots).min(OLD_GRACE);
            let stack_room = limit - usage.heap.min(limit / 2);
            self.regs.stack_limit =
                (areas.stack.start + stack_room).max(stack_top + limit / 64).min(areas.stack.end) as *mut u64;
        }
        if schedule.is_stressed {
            schedule.heap_alarm = 0;
            schedule.old_limit = if extent == Extent::Whole { usize::MAX } else { 0 };
        } else if extent == Extent::Whole {
            areas.heap.release_from(areas.heap.start + schedule.old_limit + LARGEST_ADAPTED_NURSERY);
            areas.stack.release_from(stack_top + usage.stack + SMALLEST_OLD_GROWTH);
            areas.trail.release_from(schedule.trail_alarm + SMALLEST_OLD_GROWTH);
        }
    }
}
