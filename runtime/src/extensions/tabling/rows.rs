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

    #[inline(always)]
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
    /// The key beside each number lets the table grow without reading the rows.
    entries: HashTable<(Key, u32)>,
}

/// A row of one or two small words itself, so that finding it takes no look at the rows. Otherwise a hash.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Key([u32; 2]);

impl Key {
    /// In the first half.
    const HASHED: u32 = 1 << 31;
    /// The second half for a row of one word.
    const ABSENT: u32 = u32::MAX;

    #[inline(always)]
    fn of(row: &[u64]) -> Key {
        match *row {
            [only] if only < Key::HASHED.into() => Key([only as u32, Key::ABSENT]),
            [first, second] if first | second < Key::HASHED.into() => Key([first as u32, second as u32]),
            _ => {
                let hash = FxBuildHasher.hash_one(row);
                Key([hash as u32 | Key::HASHED, (hash >> 32) as u32])
            }
        }
    }

    #[inline(always)]
    fn hash(self) -> u64 {
        // As one word, its upper half would hardly reach the bits by which the table tells entries apart.
        FxBuildHasher.hash_one((self.0[0], self.0[1]))
    }
}

impl RowIndex {
    #[inline(always)]
    pub(crate) fn find(&self, rows: &Rows, row: &[u64]) -> Option<usize> {
        let matches = |number| rows.get(number).iter().eq(row);
        if self.entries.is_empty() {
            return (0..rows.len()).find(|&number| matches(number));
        }
        let key = Key::of(row);
        let is_wanted =
            |entry: &(Key, u32)| entry.0 == key && (key.0[0] < Key::HASHED || matches(entry.1 as usize));
        Some(self.entries.find(key.hash(), is_wanted)?.1 as usize)
    }

    /// The number of a row, which is added if it is new, and whether it was.
    pub(crate) fn intern(&mut self, rows: &mut Rows, row: &[u64]) -> (usize, bool) {
        match self.find(rows, row) {
            Some(number) => (number, false),
            None => (self.add(rows, row), true),
        }
    }

    #[inline(never)]
    fn add(&mut self, rows: &mut Rows, row: &[u64]) -> usize {
        rows.push(row);
        if rows.len() > UNINDEXED_ROWS {
            for number in self.entries.len()..rows.len() {
                let key = Key::of(rows.get(number));
                self.entries.insert_unique(key.hash(), (key, number as u32), |entry| entry.0.hash());
            }
        }
        rows.len() - 1
    }
}
