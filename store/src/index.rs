//! A hash index over some arguments of a predicate.

use std::borrow::Cow;

use super::chain::{Chain, Link, NONE, Node};
use super::columns::Columns;
use super::table::{Position, Slot, earlier};

#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Entry {
    pub link: Link,
    pub hash: u32,
}

impl Node for Entry {
    fn link(&mut self) -> &mut Link {
        &mut self.link
    }
}

pub(super) struct Index {
    pub columns: Columns,
    /// By slot.
    pub entries: Cow<'static, [Entry]>,
    /// The clauses with a variable in the columns, then a power of two of buckets.
    pub chains: Cow<'static, [Chain]>,
}

#[inline(always)]
fn chain_number(hash: u32, chains: &[Chain]) -> usize {
    if hash == Columns::OPEN { 0 } else { 1 + (hash as usize & (chains.len() - 2)) }
}

impl Index {
    const UNUSED: Entry = Entry { link: Link::ALONE, hash: Columns::OPEN };

    /// `order` lists every linked slot, erased or not.
    pub(crate) fn new(columns: Columns, slots: &[Slot], order: &[u32], hash: impl Fn(u32) -> u32) -> Index {
        let mut entries = vec![Self::UNUSED; slots.len()];
        for &slot in order {
            entries[slot as usize].hash = hash(slot);
        }
        let mut index = Index { columns, entries: entries.into(), chains: Cow::default() };
        index.relink(slots, order);
        index
    }

    /// Spreads the clauses over enough buckets. Cursors stay good, since the clauses of one hash
    /// keep their order.
    pub(crate) fn relink(&mut self, slots: &[Slot], order: &[u32]) {
        let mut chains = vec![Chain::EMPTY; 1 + (order.len() + 1).next_power_of_two()];
        let entries = self.entries.to_mut();
        for &slot in order {
            let number = chain_number(entries[slot as usize].hash, &chains);
            let chain = &mut chains[number];
            chain.push_back(entries, slot);
            if chain.first == slot && !slots[slot as usize].is_live() {
                chain.first = NONE;
            }
        }
        self.chains = chains.into();
    }

    #[inline]
    pub(crate) fn buckets(&self) -> usize {
        self.chains.len() - 1
    }

    #[inline(always)]
    pub(crate) fn first(&self, hash: u32) -> u32 {
        self.chains[chain_number(hash, &self.chains)].first
    }

    #[inline]
    pub(crate) fn insert(&mut self, slot: u32, hash: u32, position: Position) {
        let entries = self.entries.to_mut();
        if entries.len() == slot as usize {
            entries.push(Self::UNUSED);
        }
        entries[slot as usize].hash = hash;
        let (chain, entries) = self.chain_of(slot);
        match position {
            Position::First => chain.push_front(entries, slot),
            Position::Last => chain.push_back(entries, slot),
        }
    }

    #[inline]
    pub(crate) fn note_erased(&mut self, slot: u32, slots: &[Slot]) {
        let (chain, entries) = self.chain_of(slot);
        while slots.get(chain.first as usize).is_some_and(|first| !first.is_live()) {
            chain.first = entries[chain.first as usize].link.next;
        }
    }

    pub(crate) fn note_revived(&mut self, slot: u32, slots: &[Slot]) {
        let (chain, _) = self.chain_of(slot);
        chain.first = earlier(slot, chain.first, slots);
    }

    #[inline]
    pub(crate) fn unlink(&mut self, slot: u32) {
        let (chain, entries) = self.chain_of(slot);
        chain.unlink(entries, slot);
    }

    #[inline(always)]
    fn chain_of(&mut self, slot: u32) -> (&mut Chain, &mut [Entry]) {
        let number = chain_number(self.entries[slot as usize].hash, &self.chains);
        (&mut self.chains.to_mut()[number], self.entries.to_mut())
    }
}
