//! Sequences and sets of flattened terms.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

/// Rows of words, numbered from zero. One short row needs no allocation.
#[derive(Clone, Default)]
pub(crate) struct Rows {
    words: SmallVec<[u64; 2]>,
    count: usize,
    /// The length of the first row.
    width: usize,
    /// Where each row ends, once they differ in length.
    ends: Vec<usize>,
}

impl Rows {
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.count
    }

    #[inline]
    pub(crate) fn get(&self, number: usize) -> &[u64] {
        if self.ends.is_empty() {
            return &self.words[number * self.width..][..self.width];
        }
        let start = number.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        &self.words[start..self.ends[number]]
    }

    #[inline]
    pub(crate) fn push(&mut self, row: &[u64]) {
        if self.count == 0 {
            self.width = row.len();
        }
        self.words.extend_from_slice(row);
        if row.len() != self.width || !self.ends.is_empty() {
            let width = self.width;
            self.ends.extend((self.ends.len()..self.count).map(|number| (number + 1) * width));
            self.ends.push(self.words.len());
        }
        self.count += 1;
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[u64]> {
        (0..self.len()).map(|number| self.get(number))
    }

    /// The words in use, with an allowance for an index.
    pub(crate) fn size(&self) -> usize {
        self.words.len() + 2 * self.count
    }
}

/// Up to this many rows are searched one by one.
const UNINDEXED_ROWS: usize = 6;

/// Finds rows by their content.
#[derive(Default)]
pub(crate) struct RowIndex {
    /// The hash beside each number lets the table grow without reading the rows.
    entries: HashTable<(u32, u32)>,
}

#[inline]
fn hash_of(row: &[u64]) -> u32 {
    FxBuildHasher.hash_one(row) as u32
}

/// The table takes its buckets from the low bits of a hash and its tags from the high ones.
#[inline]
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl RowIndex {
    #[inline]
    pub(crate) fn find(&self, rows: &Rows, row: &[u64]) -> Option<usize> {
        let matches = |number| rows.get(number).iter().eq(row);
        if self.entries.is_empty() {
            return (0..rows.len()).find(|&number| matches(number));
        }
        let hash = hash_of(row);
        let entry = self.entries.find(spread(hash), |entry| entry.0 == hash && matches(entry.1 as usize))?;
        Some(entry.1 as usize)
    }

    /// The number of a row, which is added if it is new, and whether it was.
    #[inline]
    pub(crate) fn intern(&mut self, rows: &mut Rows, row: &[u64]) -> (usize, bool) {
        if let Some(number) = self.find(rows, row) {
            return (number, false);
        }
        rows.push(row);
        if rows.len() > UNINDEXED_ROWS {
            for number in self.entries.len()..rows.len() {
                let hash = hash_of(rows.get(number));
                self.entries.insert_unique(spread(hash), (hash, number as u32), |entry| spread(entry.0));
            }
        }
        (rows.len() - 1, true)
    }
}
