//! Finding the clauses that a call may match, always one ahead so that the last leaves no choice.

use plc_ir::Term;
use plc_ir::program::PredId;
use plc_ir::term::TAG_BITS;

use super::block::Block;
use super::chain::NONE;
use super::columns::Columns;
use super::index::Index;
use super::key::Signature;
use super::table::{Slot, Table};

/// Up to this many clauses, comparing signatures beats hashing.
const SMALL: u32 = 8;
/// Up to this many clauses stay in the processor's cache.
const CACHED: u32 = 4096;

/// A clause that may unify with the call.
#[derive(Clone, Copy, Debug)]
pub struct Match<'s> {
    pub block: Block<'s>,
    pub slot: u32,
    pub rest: Option<Cursor>,
}

/// The clauses that a call has still to try, as they were when it began. There is at least one.
///
/// It stays good only while its terms are on the Prolog stack: see [`Roots`](super::Roots).
#[derive(Clone, Copy, Debug)]
pub struct Cursor {
    pub pred: PredId,
    /// The number of an index plus one, or zero for a scan.
    index: u8,
    /// The next match in the scan or the bucket.
    keyed: u32,
    /// The next match among the clauses that the index has no key for.
    open: u32,
    generation: u64,
    signature: Signature,
}

impl Cursor {
    /// The top bits of the first term, by which a cursor is found on the stack.
    const MARK: u64 = 0x0c_1a05;
    const MARK_SHIFT: u32 = 36;

    /// The only one of its terms that changes as it moves on.
    pub const POSITION: usize = 2;

    /// Four small integers.
    #[inline(always)]
    pub fn to_terms(self) -> [Term; 4] {
        let owner = Self::MARK << Self::MARK_SHIFT | u64::from(self.index) << 32 | u64::from(self.pred.0);
        let slots = u64::from(self.open) << 30 | u64::from(self.keyed);
        [owner, self.generation, slots, self.signature.0].map(|word| Term::small(word as i64))
    }

    #[inline(always)]
    pub fn from_terms(terms: [Term; 4]) -> Cursor {
        let [owner, generation, slots, signature] = terms.map(|term| term.bits() >> TAG_BITS);
        Cursor {
            pred: PredId(owner as u32),
            index: (owner >> 32) as u8 & 15,
            keyed: slots as u32 & NONE,
            open: (slots >> 30) as u32,
            generation,
            signature: Signature(signature),
        }
    }

    /// The predicate and generation, if these look like the first two terms of a cursor.
    #[inline(always)]
    pub(super) fn recognise(first: u64, second: u64) -> Option<(PredId, u64)> {
        (first >> (TAG_BITS + Self::MARK_SHIFT) == Self::MARK)
            .then_some((PredId((first >> TAG_BITS) as u32), second >> TAG_BITS))
    }
}

#[inline(always)]
fn prefetch<T>(_address: *const T) {
    // SAFETY: a prefetch is a hint, which is allowed at any address.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::x86_64::_mm_prefetch(_address.cast(), std::arch::x86_64::_MM_HINT_T0);
    }
}

impl Table {
    /// Whether it is small, and has no erased clause.
    #[inline(always)]
    pub(crate) fn is_simple(&self) -> bool {
        self.linked <= SMALL && self.linked == self.live
    }

    /// As [`Table::first`], for one that [is simple](Table::is_simple).
    #[inline(always)]
    pub(crate) fn first_of_few(&mut self, pred: PredId, args: &[Term]) -> Option<Match<'_>> {
        let signature = Signature::of_leading(args, self.keyed);
        let (slot, found) = self.scan_live(self.order.first, signature)?;
        let (address, rest) = (self.address_of(found), self.scan_live(found.link.next, signature));
        let rest = rest.map(|(keyed, _)| Cursor { keyed, ..self.blank_cursor(pred, signature) });
        // SAFETY: the slot is linked.
        Some(self.watching(Match { block: unsafe { Block::at(address) }, slot, rest }))
    }

    /// `debt` counts the invisible clauses that are walked over.
    #[inline(always)]
    pub(crate) fn first(&mut self, pred: PredId, args: &[Term], debt: &mut usize) -> Option<Match<'_>> {
        let cursor = self.open(pred, args, debt)?;
        let Match { block, slot, rest } = self.next(cursor, debt);
        // SAFETY: the slot is linked.
        Some(self.watching(Match { block: unsafe { Block::at(block.address()) }, slot, rest }))
    }

    #[inline(always)]
    fn watching<'s>(&'s mut self, found: Match<'s>) -> Match<'s> {
        if found.rest.is_some() {
            self.watched = self.generation;
        }
        found
    }

    /// The first match at or after `at`, in a table with no erased clause.
    #[inline(always)]
    fn scan_live(&self, mut at: u32, signature: Signature) -> Option<(u32, &Slot)> {
        loop {
            let slot = self.slots.get(at as usize)?;
            if slot.signature.may_match(signature) {
                return Some((at, slot));
            }
            at = slot.link.next;
        }
    }

    /// A cursor at the first match. It is not yet [watched](Table::watched).
    #[inline(always)]
    pub(crate) fn open(&mut self, pred: PredId, args: &[Term], debt: &mut usize) -> Option<Cursor> {
        if self.linked > SMALL { self.open_many(pred, args, debt) } else { self.open_few(pred, args, debt) }
    }

    #[inline(always)]
    pub(crate) fn next(&self, cursor: Cursor, debt: &mut usize) -> Match<'_> {
        match cursor.index.checked_sub(1) {
            None => self.step_scan(cursor, debt),
            Some(number) => self.step_index(&self.indexes[usize::from(number)], cursor, debt),
        }
    }

    /// The slot that a cursor is at.
    #[inline(always)]
    pub(crate) fn current(&self, cursor: Cursor) -> u32 {
        if cursor.open == NONE { cursor.keyed } else { self.earlier_of(cursor) }
    }

    #[inline(always)]
    fn earlier_of(&self, Cursor { keyed, open, .. }: Cursor) -> u32 {
        let rank = |slot: u32| self.slots.get(slot as usize).map_or(i64::MAX, |slot| slot.rank);
        if rank(keyed) < rank(open) { keyed } else { open }
    }

    /// Whether a cursor can be followed safely, wherever its terms came from.
    #[inline]
    pub(crate) fn accepts(&self, cursor: Cursor) -> bool {
        let is_visible =
            |at: u32| self.slots.get(at as usize).is_some_and(|at| at.is_visible(cursor.generation));
        let fits_index = if cursor.index == 0 {
            cursor.open == NONE
        } else {
            usize::from(cursor.index) <= self.indexes.len()
        };
        fits_index && is_visible(self.current(cursor))
    }

    #[inline(always)]
    fn open_few(&self, pred: PredId, args: &[Term], debt: &mut usize) -> Option<Cursor> {
        self.open_scan(pred, Signature::of_leading(args, self.keyed), debt)
    }

    #[inline(always)]
    fn open_many(&mut self, pred: PredId, args: &[Term], debt: &mut usize) -> Option<Cursor> {
        let (signature, bound) = Signature::of_call(args, self.keyed);
        let Some((number, hash)) = self.choose(bound, args) else {
            return self.open_scan(pred, signature, debt);
        };
        let index = &self.indexes[number];
        let mut cursor = Cursor { index: number as u8 + 1, ..self.blank_cursor(pred, signature) };
        let first = index.first(hash);
        prefetch(self.slots.as_ptr().wrapping_add(first as usize));
        cursor.keyed = self.seek(index, first, hash, cursor, debt);
        cursor.open = self.seek(index, index.first(Columns::OPEN), Columns::OPEN, cursor, debt);
        (cursor.keyed & cursor.open != NONE).then_some(cursor)
    }

    #[inline(always)]
    fn blank_cursor(&self, pred: PredId, signature: Signature) -> Cursor {
        Cursor { pred, index: 0, keyed: NONE, open: NONE, generation: self.generation, signature }
    }

    #[inline(always)]
    fn open_scan(&self, pred: PredId, signature: Signature, debt: &mut usize) -> Option<Cursor> {
        let cursor = self.blank_cursor(pred, signature);
        let keyed = self.scan(self.order.first, cursor, debt);
        (keyed != NONE).then_some(Cursor { keyed, ..cursor })
    }

    #[inline(always)]
    fn step_scan(&self, cursor: Cursor, debt: &mut usize) -> Match<'_> {
        let slot = cursor.keyed;
        let after = self.slots[slot as usize].link.next;
        let keyed = if cursor.generation == self.generation && self.linked == self.live {
            self.scan_live(after, cursor.signature).map_or(NONE, |(keyed, _)| keyed)
        } else {
            self.scan(after, cursor, debt)
        };
        Match { block: self.block(slot), slot, rest: (keyed != NONE).then_some(Cursor { keyed, ..cursor }) }
    }

    #[inline(always)]
    fn step_index(&self, index: &Index, mut cursor: Cursor, debt: &mut usize) -> Match<'_> {
        let slot = self.current(cursor);
        let entry = index.entries[slot as usize];
        let block = self.block(slot);
        let next = self.seek(index, entry.link.next, entry.hash, cursor, debt);
        // A chain is scattered over a large table, so fetch what the next retry will read.
        if let Some(ahead) = index.entries.get(next as usize).filter(|_| self.linked > CACHED) {
            let (block, later) = (self.block(next).address() as *const [u64; 4], ahead.link.next as usize);
            prefetch(block);
            prefetch(block.wrapping_add(2));
            if ahead.link.next != NONE {
                prefetch(index.entries.as_ptr().wrapping_add(later));
                prefetch(self.slots.as_ptr().wrapping_add(later));
                prefetch(self.slots.as_ptr().wrapping_add(later + 1).wrapping_byte_sub(1));
            }
        }
        *(if slot == cursor.keyed { &mut cursor.keyed } else { &mut cursor.open }) = next;
        Match { block, slot, rest: (cursor.keyed & cursor.open != NONE).then_some(cursor) }
    }

    /// The first match at or after `at`, in the order of the clauses.
    #[inline(always)]
    fn scan(&self, mut at: u32, cursor: Cursor, debt: &mut usize) -> u32 {
        while let Some(slot) = self.slots.get(at as usize) {
            if slot.is_visible(cursor.generation) {
                if slot.signature.may_match(cursor.signature) {
                    return at;
                }
            } else if slot.rank > cursor.generation as i64 {
                // This clause was appended after the call began, and so were all that follow.
                break;
            } else {
                *debt += 1;
            }
            at = slot.link.next;
        }
        NONE
    }

    /// The first match at or after `at`, in a chain of an index.
    #[inline(always)]
    fn seek(&self, index: &Index, mut at: u32, hash: u32, cursor: Cursor, debt: &mut usize) -> u32 {
        while let Some(entry) = index.entries.get(at as usize) {
            if entry.hash == hash {
                let slot = &self.slots[at as usize];
                if !slot.is_visible(cursor.generation) {
                    *debt += 1;
                } else if slot.signature.may_match(cursor.signature) {
                    return at;
                }
            }
            at = entry.link.next;
        }
        NONE
    }
}
