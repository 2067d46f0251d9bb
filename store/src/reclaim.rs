//! Freeing erased clauses once no call can see them and none is running them.
//!
//! A cut drops cursors without telling anyone, so they are found by scanning the Prolog stack. The
//! scan waits until the garbage is as large as the stack, which makes its cost constant per clause.

use plc_ir::program::PredId;

use super::search::Cursor;
use super::{Change, Store};

/// The least garbage, in words, that is worth a scan.
const MIN_DEBT: usize = 4096;

pub(super) struct Graveyard {
    erased: Vec<(PredId, u32)>,
    /// The words of new garbage, plus the steps that searches have wasted on it.
    pub debt: usize,
    limit: usize,
}

impl Default for Graveyard {
    fn default() -> Graveyard {
        Graveyard { erased: Vec::new(), debt: 0, limit: MIN_DEBT }
    }
}

impl Graveyard {
    pub(crate) fn forget(&mut self, id: PredId) {
        self.erased.retain(|&(pred, _)| pred != id);
    }
}

/// What keeps erased clauses. Words that only look like a cursor or a pointer do no harm.
#[derive(Default)]
pub struct Roots {
    cursors: Vec<(PredId, u64)>,
    /// Words that point into an erased rule.
    pointers: Vec<usize>,
    /// The span of the erased rules.
    lowest: usize,
    highest: usize,
    scanned: usize,
}

impl Roots {
    /// `below` is the word at the next lower address, where a cursor has its second term.
    #[inline]
    pub fn add(&mut self, word: u64, below: u64) {
        self.scanned += 1;
        if let Some(cursor) = Cursor::recognise(word, below) {
            self.cursors.push(cursor);
        } else if (self.lowest..=self.highest).contains(&(word as usize)) {
            self.pointers.push(word as usize);
        }
    }
}

/// Whether a sorted list has an item in a range.
fn has_within<T: Ord>(sorted: &[T], range: std::ops::Range<T>) -> bool {
    sorted.get(sorted.partition_point(|item| *item < range.start)).is_some_and(|item| *item < range.end)
}

impl Store {
    /// Erases a clause that a search has found, unless that is done. Calls that have begun still see it.
    #[inline]
    pub fn erase(&mut self, pred: PredId, slot: u32) {
        let table = &mut self.predicate_mut(pred).table;
        if !table.slots[slot as usize].is_live() {
            return;
        }
        table.erase(slot);
        self.note_new_clauses(pred);
        self.observe(pred, slot);
        if self.journals.is_empty() || !self.note_change(Change::Erased(self.reference(pred, slot))) {
            self.bury(pred, slot);
        }
    }

    /// Frees an erased clause, at once or when nothing needs it.
    #[inline]
    pub(super) fn bury(&mut self, pred: PredId, slot: u32) {
        let table = &self.predicate(pred).table;
        let block = table.block(slot);
        let (size, is_fact) = (block.size(), block.clause().is_fact());
        if table.slots[slot as usize].born() > table.watched && is_fact {
            // SAFETY: the clause is newer than every cursor, and nothing stays inside a fact.
            unsafe { self.release(pred, slot) };
        } else {
            self.graveyard.erased.push((pred, slot));
            self.graveyard.debt += size;
        }
    }

    /// # Safety
    /// Nothing may use the erased clause afterwards.
    #[inline]
    unsafe fn release(&mut self, pred: PredId, slot: u32) {
        let table = &mut self.predicate_mut(pred).table;
        let block = table.block(slot);
        let freed = if block.is_owned() { super::Block::cost(block.words()) } else { 0 };
        // SAFETY: the caller vouches for that.
        unsafe { table.release(slot) };
        self.clause_bytes = self.clause_bytes.saturating_sub(freed);
    }

    #[inline]
    pub fn is_reclaim_due(&self) -> bool {
        self.graveyard.debt > self.graveyard.limit
    }

    /// An empty set of roots for the clauses that are erased now.
    pub fn new_roots(&self) -> Roots {
        let mut roots = Roots { lowest: usize::MAX, ..Roots::default() };
        for &(pred, slot) in &self.graveyard.erased {
            let block = self.predicate(pred).table.block(slot);
            if !block.clause().is_fact() {
                roots.lowest = roots.lowest.min(block.address());
                roots.highest = roots.highest.max(block.address() + block.size() * size_of::<u64>());
            }
        }
        roots
    }

    /// Frees the erased clauses that nothing needs.
    ///
    /// # Safety
    /// `roots` must have every cursor that will be used again, and a pointer into every running rule.
    pub unsafe fn reclaim(&mut self, mut roots: Roots) {
        let mut erased = std::mem::take(&mut self.graveyard.erased);
        roots.cursors.sort_unstable();
        roots.pointers.sort_unstable();
        erased.retain(|&(pred, slot)| {
            let table = &mut self.predicate_mut(pred).table;
            let (block, life) = (table.block(slot), &table.slots[slot as usize]);
            let end = block.address() + block.size() * size_of::<u64>();
            let is_needed = has_within(&roots.cursors, (pred, life.born())..(pred, life.died))
                || has_within(&roots.pointers, block.address()..end + 1);
            if !is_needed {
                // SAFETY: the caller vouches that the roots are complete.
                unsafe { self.release(pred, slot) };
            }
            is_needed
        });
        let limit = MIN_DEBT + roots.scanned + 8 * erased.len();
        self.graveyard = Graveyard { erased, debt: 0, limit };
    }
}
