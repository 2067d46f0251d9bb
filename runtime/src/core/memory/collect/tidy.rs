//! The trail during a collection: a source of roots, and itself garbage to be dropped.

use plc_ir::layout::{Choice, Registers};
use plc_ir::{Tag, Term};

use super::compact::Relocation;
use crate::core::memory::choice_at;
use crate::core::memory::trail::{Entry, entries};

/// The entries that backtracking can still need, the newest first.
pub(crate) struct NeededTrail {
    pub entries: Vec<Entry>,
    /// Each choice point, with the number of entries that are newer than it.
    choices: Vec<(*mut Choice, usize)>,
}

impl NeededTrail {
    /// `heap_top` tells heap cells from the registers and global variables that are trailed too.
    pub(crate) fn of(regs: &Registers, heap_top: *mut Term) -> NeededTrail {
        let mut trail = NeededTrail { entries: Vec::new(), choices: Vec::new() };
        let mut overwritten = Vec::new();
        let (mut end, mut top) = (regs.choice, regs.trail);
        while !end.is_null() {
            // SAFETY: the chain holds valid choice points, and ends in null.
            let choice = unsafe { choice_at(end).read() };
            let first = trail.entries.len();
            // SAFETY: a choice point's mark lies between whole entries.
            let segment = unsafe { entries(choice.trail, top) };
            trail.entries.extend(segment.filter(|entry| !(choice.heap_top..heap_top).contains(&entry.cell)));
            trail.drop_repeated_assignments(first, &mut overwritten);
            trail.choices.push((choice_at(end), trail.entries.len()));
            (end, top) = (choice.previous, choice.trail);
        }
        trail
    }

    /// Of the entries from `first` on, all undone together, keeps the oldest for each cell.
    fn drop_repeated_assignments(&mut self, first: usize, overwritten: &mut Vec<Term>) {
        // SAFETY: the word has the `Header` tag, so nothing follows it.
        const SEEN: Term = unsafe { Term::from_bits(Tag::Header as u64) };
        let segment = &mut self.entries[first..];
        if segment.iter().all(|entry| entry.is_binding()) {
            return;
        }
        let mut kept = segment.len();
        for index in (0..segment.len()).rev() {
            // SAFETY: a trailed cell exists. Its content is put back below.
            let content = unsafe { segment[index].cell.replace(SEEN) };
            if content != SEEN {
                overwritten.push(content);
                kept -= 1;
                segment[kept] = segment[index];
            }
        }
        for (entry, content) in segment.iter().rev().zip(overwritten.drain(..)) {
            // SAFETY: as above.
            unsafe { entry.cell.write(content) };
        }
        self.entries.drain(first..first + kept);
    }

    /// Writes the entries for surviving cells from `base` up, and returns the new top.
    pub(crate) fn rewrite(mut self, base: *mut Term, relocation: &Relocation) -> *mut Term {
        let mut top = base;
        while let Some((choice, _)) = self.choices.pop() {
            // SAFETY: the choice point is live.
            unsafe { (*choice).trail = top };
            let newer = self.choices.last().map_or(0, |&(_, newer)| newer);
            for entry in self.entries.drain(newer..).rev().filter(|entry| relocation.survives(entry.cell)) {
                let moved =
                    Entry { cell: relocation.move_cell(entry.cell), old: relocation.move_term(entry.old) };
                // SAFETY: no more is written than the trail held.
                top = unsafe { moved.write(top) };
            }
        }
        top
    }
}
