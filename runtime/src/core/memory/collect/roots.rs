//! Finds the terms that frames and choice points keep alive.

use plc_ir::Term;
use plc_ir::layout::{Registers, Site, WORD};

use super::bits::Bits;
use super::compact::{Marker, Relocation};
use super::live::LiveSlots;
use crate::core::memory::sites::{kind, saved_terms};
use crate::core::memory::{choice_at, choice_slot, frame_at, frame_slot};

/// The words of the stack that point into the region being collected.
pub(crate) struct StackRoots {
    base: *mut Term,
    roots: Bits,
}

impl StackRoots {
    /// Marks from every live slot of the stack that starts at `base`.
    pub(crate) fn mark(base: *mut Term, regs: &Registers, marker: &mut Marker) -> StackRoots {
        let words = (regs.frame.max(regs.choice) as usize - base as usize) / WORD;
        let mut scan = Scan {
            found: StackRoots { base, roots: Bits::new(words) },
            frames: Bits::new(words + 1),
            marker,
        };
        let mut interpreted = LiveSlots::default();
        scan.frames_from(regs.frame, regs.continuation, &mut interpreted);
        let mut end = regs.choice;
        while !end.is_null() {
            // SAFETY: the chain holds valid choice points, and ends in null.
            let (choice, saved) = unsafe { (choice_at(end).read(), saved_terms(end)) };
            (0..saved).for_each(|index| scan.slot(choice_slot(end, index)));
            scan.frames_from(choice.frame, choice.continuation, &mut interpreted);
            end = choice.previous;
        }
        scan.found
    }

    pub(crate) fn update(&self, relocation: &Relocation) {
        for index in self.roots.runs().flatten() {
            let slot = self.base.wrapping_add(index);
            // SAFETY: the bit was set for a live slot.
            unsafe { slot.write(relocation.move_term(*slot)) };
        }
    }
}

struct Scan<'a> {
    found: StackRoots,
    /// The ends of the frames whose ancestors have been scanned.
    frames: Bits,
    marker: &'a mut Marker,
}

impl Scan<'_> {
    #[inline(always)]
    fn index_of(&self, address: usize) -> usize {
        (address - self.found.base as usize) / WORD
    }

    #[inline(always)]
    fn slot(&mut self, slot: *mut Term) {
        // SAFETY: a site listed the slot as live.
        if self.marker.mark(unsafe { *slot }) {
            self.found.roots.insert(self.index_of(slot as usize));
        }
    }

    /// Several sites may resume one frame, each with slots of its own, but all share its ancestors.
    fn frames_from(&mut self, mut end: *mut u64, mut continuation: *const Site, interpreted: &mut LiveSlots) {
        while !end.is_null() {
            // SAFETY: a live frame is valid, and so is the site that resumes it.
            let (frame, site) = unsafe { (frame_at(end).read(), &*continuation) };
            if site.kind == Site::NATIVE {
                // SAFETY: a native site is followed by its slot numbers.
                let slots = unsafe {
                    std::slice::from_raw_parts(continuation.add(1).cast::<u16>(), site.live_slots as usize)
                };
                slots.iter().for_each(|&index| self.slot(frame_slot(end, index.into())));
            } else if site.kind == kind::SERVICE {
                (0..site.live_slots.into()).for_each(|index| self.slot(frame_slot(end, index)));
            } else {
                interpreted.for_each_slot(continuation, end, |slot| self.slot(slot));
            }
            if !self.frames.insert(self.index_of(end as usize)) {
                return;
            }
            (end, continuation) = (frame.previous, frame.continuation);
        }
    }
}
