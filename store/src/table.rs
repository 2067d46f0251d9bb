//! The clauses of one predicate, in order, with the generations in which each is visible.
//!
//! The arrays of a table from an image are used in place, and copied when it first changes.

use std::borrow::Cow;

use super::block::{Block, Source};
use super::chain::{Chain, Link, NONE, Node};
use super::columns::Columns;
use super::index::Index;
use super::key::{ArgSet, Signature};
use super::plan::Plans;
use super::switch::Switch;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Position {
    First,
    Last,
}

#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Slot {
    /// The distance of the block from [`Table::base`].
    pub offset: u64,
    pub signature: Signature,
    /// The generation that added the clause, negated if it went in front: this sorts the clauses.
    pub rank: i64,
    /// The generation that erased it. Zero in a vacant slot.
    pub died: u64,
    pub link: Link,
}

impl Slot {
    pub(crate) const ALIVE: u64 = u64::MAX;

    #[inline(always)]
    pub(crate) fn born(&self) -> u64 {
        self.rank.unsigned_abs()
    }

    #[inline(always)]
    pub(crate) fn is_live(&self) -> bool {
        self.died == Self::ALIVE
    }

    #[inline(always)]
    pub(crate) fn is_visible(&self, generation: u64) -> bool {
        self.born() <= generation && generation < self.died
    }
}

impl Node for Slot {
    fn link(&mut self) -> &mut Link {
        &mut self.link
    }
}

/// The one of two clauses that comes first. `other` may be [`NONE`].
pub(super) fn earlier(slot: u32, other: u32, slots: &[Slot]) -> u32 {
    if slots.get(other as usize).is_some_and(|other| other.rank < slots[slot as usize].rank) {
        other
    } else {
        slot
    }
}

pub(super) struct Table {
    pub slots: Cow<'static, [Slot]>,
    pub order: Chain,
    /// The address of the image that the table came from, or zero.
    pub base: usize,
    /// How many slots are linked: the live clauses, and erased ones that are still needed.
    pub linked: u32,
    pub live: u32,
    /// How many live clauses have a body.
    pub rules: u32,
    /// A list of unused slots, through their `next`.
    pub vacant: u32,
    /// The arguments in which some clause has, or had, something other than a variable.
    pub keyed: ArgSet,
    /// Counts the changes.
    pub generation: u64,
    /// The generation of the newest cursor. No cursor sees a clause born after it.
    pub watched: u64,
    pub indexes: Vec<Index>,
    pub plans: Plans,
    pub switch: Switch,
}

impl Default for Table {
    fn default() -> Table {
        Table {
            slots: Cow::default(),
            order: Chain::EMPTY,
            base: 0,
            linked: 0,
            live: 0,
            rules: 0,
            vacant: NONE,
            keyed: 0,
            generation: 0,
            watched: 0,
            indexes: Vec::new(),
            plans: Plans::default(),
            switch: Switch::default(),
        }
    }
}

impl Table {
    /// The block of a linked slot.
    #[inline(always)]
    pub(crate) fn block(&self, slot: u32) -> Block<'_> {
        let slot = &self.slots[slot as usize];
        assert!(slot.died != 0, "the slot is vacant");
        // SAFETY: a linked slot holds the offset of a block that has not been freed.
        unsafe { Block::at(self.address_of(slot)) }
    }

    #[inline(always)]
    pub(super) fn address_of(&self, slot: &Slot) -> usize {
        self.base.wrapping_add(slot.offset as usize)
    }

    pub(crate) fn live_slots(&self) -> impl Iterator<Item = u32> {
        let next = |&slot: &u32| self.slots.get(slot as usize).map(|slot| slot.link.next);
        std::iter::successors(Some(self.order.first), next)
            .filter(|&slot| self.slots.get(slot as usize).is_some_and(Slot::is_live))
    }

    pub(crate) fn live_slots_from_last(&self) -> impl Iterator<Item = u32> {
        let previous = |&slot: &u32| self.slots.get(slot as usize).map(|slot| slot.link.previous);
        std::iter::successors(Some(self.order.last), previous)
            .filter(|&slot| self.slots.get(slot as usize).is_some_and(Slot::is_live))
    }

    pub(crate) fn linked_slots(&self) -> Vec<u32> {
        let mut order = Vec::with_capacity(self.linked as usize);
        let mut slot = self.order.last;
        while slot != NONE {
            order.push(slot);
            slot = self.slots[slot as usize].link.previous;
        }
        order.reverse();
        order
    }

    /// The blocks that this engine allocated.
    pub(crate) fn owned_blocks(&self) -> impl Iterator<Item = Block<'_>> {
        let count = if let Cow::Owned(slots) = &self.slots { slots.len() as u32 } else { 0 };
        let linked = (0..count).filter(|&slot| self.slots[slot as usize].died != 0);
        linked.map(|slot| self.block(slot)).filter(|block| block.is_owned())
    }

    #[inline]
    pub(crate) fn add(&mut self, code: &[u64], source: Option<Source>, position: Position) -> u32 {
        if self.vacant == NONE && self.linked.is_power_of_two() && self.linked >= 1 << 10 {
            self.check_room_to_double();
        }
        let block = Block::allocate(code, source);
        let clause = block.clause();
        let (signature, keyed) = Signature::of_clause(clause);
        self.note_change();
        self.keyed |= keyed;
        self.linked += 1;
        self.live += 1;
        self.rules += u32::from(!clause.is_fact());
        let rank =
            if position == Position::First { -(self.generation as i64) } else { self.generation as i64 };
        let offset = block.address().wrapping_sub(self.base) as u64;
        let slot = self.occupy(Slot { offset, signature, rank, died: Slot::ALIVE, link: Link::ALONE });
        match position {
            Position::First => self.order.push_front(self.slots.to_mut(), slot),
            Position::Last => self.order.push_back(self.slots.to_mut(), slot),
        }
        let mut is_crowded = false;
        for index in &mut self.indexes {
            index.insert(slot, index.columns.hash_clause(clause), position);
            is_crowded |= index.buckets() < self.linked as usize;
        }
        if is_crowded {
            self.widen_indexes();
        }
        self.plans.expire(self.live, self.generation);
        slot
    }

    /// Hides a live clause from later calls. It stays linked until [`Table::release`].
    #[inline]
    pub(crate) fn erase(&mut self, slot: u32) {
        self.note_change();
        self.live -= 1;
        self.rules -= u32::from(!self.block(slot).clause().is_fact());
        let slots = self.slots.to_mut();
        slots[slot as usize].died = self.generation;
        while let Some(first) = slots.get(self.order.first as usize).filter(|first| !first.is_live()) {
            self.order.first = first.link.next;
        }
        for index in &mut self.indexes {
            index.note_erased(slot, slots);
        }
    }

    /// Takes back the erasure of a clause that is still linked. Every later change must have been taken back.
    pub(crate) fn revive(&mut self, slot: u32) {
        self.note_change();
        self.live += 1;
        self.rules += u32::from(!self.block(slot).clause().is_fact());
        let slots = self.slots.to_mut();
        slots[slot as usize].died = Slot::ALIVE;
        self.order.first = earlier(slot, self.order.first, slots);
        for index in &mut self.indexes {
            index.note_revived(slot, slots);
        }
    }

    /// Unlinks and frees an erased clause.
    ///
    /// # Safety
    /// No cursor may see the clause, and it may not be running.
    #[inline]
    pub(crate) unsafe fn release(&mut self, slot: u32) {
        // SAFETY: the caller vouches that the slot is the last user of the block.
        unsafe { self.block(slot).free() };
        let slots = self.slots.to_mut();
        self.order.unlink(slots, slot);
        for index in &mut self.indexes {
            index.unlink(slot);
        }
        slots[slot as usize].died = 0;
        slots[slot as usize].link.next = std::mem::replace(&mut self.vacant, slot);
        self.linked -= 1;
        const WORTH_RETURNING: usize = 1024;
        if self.linked == 0 && slots.len() > WORTH_RETURNING {
            let generation = self.generation;
            *self = Table::default();
            self.generation = generation;
        }
    }

    pub(crate) fn add_index(&mut self, columns: Columns) {
        let hash = |slot| columns.hash_clause(self.block(slot).clause());
        self.indexes.push(Index::new(columns, &self.slots, &self.linked_slots(), hash));
    }

    #[inline(always)]
    fn note_change(&mut self) {
        self.generation += 1;
        self.switch.clear();
    }

    #[inline]
    fn occupy(&mut self, content: Slot) -> u32 {
        let slots = self.slots.to_mut();
        if let Some(vacant) = slots.get_mut(self.vacant as usize) {
            let next = std::mem::replace(vacant, content).link.next;
            return std::mem::replace(&mut self.vacant, next);
        }
        assert!(slots.len() < NONE as usize, "a predicate has at most a billion clauses");
        slots.push(content);
        slots.len() as u32 - 1
    }

    /// A failed allocation would abort the process, so a limit on its memory is met here first.
    #[cold]
    fn check_room_to_double(&self) {
        let words_per_clause = self.owned_blocks().map(Block::size).sum::<usize>() / self.linked as usize;
        let words = self.linked as usize * (words_per_clause + 16 + 8 * self.indexes.len());
        let mut probe = Vec::<u64>::new();
        if probe.try_reserve_exact(words).is_err() {
            plc_ir::heap::full();
        }
        std::hint::black_box(probe);
    }

    #[cold]
    fn widen_indexes(&mut self) {
        let order = self.linked_slots();
        for index in self.indexes.iter_mut().filter(|index| index.buckets() < order.len()) {
            index.relink(&self.slots, &order);
        }
    }
}

impl Drop for Table {
    fn drop(&mut self) {
        for block in self.owned_blocks() {
            // SAFETY: a table with clauses is dropped only with its engine, and each block once.
            unsafe { block.free() };
        }
    }
}
