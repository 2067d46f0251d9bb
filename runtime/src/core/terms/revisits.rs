//! Notices, at almost no cost, that a walk is meeting shared or cyclic structure.

use std::hash::Hash;
use std::mem::ManuallyDrop;

use rustc_hash::FxHashSet;

/// Cells that a walk covers before its first sample.
const FIRST_SAMPLE: isize = 4096;

/// Cells between samples.
const SAMPLE_INTERVAL: isize = 509;

/// Remembers a sample of the nodes met. Once one of those turns up again it remembers all, so a
/// walk that skips what it has seen takes time linear in the number of distinct nodes.
pub(crate) struct Revisits<K> {
    cells_to_sample: isize,
    interval: isize,
    seen: ManuallyDrop<Option<Box<FxHashSet<K>>>>,
}

/// Most walks are short, and the call of a derived drop would be a good part of them.
impl<K> Drop for Revisits<K> {
    #[inline(always)]
    fn drop(&mut self) {
        if let Some(seen) = self.seen.take() {
            drop(seen);
        }
    }
}

impl<K: Hash + Eq> Revisits<K> {
    #[inline(always)]
    pub(crate) fn new() -> Self {
        Revisits { cells_to_sample: FIRST_SAMPLE, interval: SAMPLE_INTERVAL, seen: ManuallyDrop::new(None) }
    }

    /// Whether `node`, which spans `cells` cells, is known to have been met before.
    #[inline(always)]
    pub(crate) fn is_repeat(&mut self, node: K, cells: usize) -> bool {
        self.cells_to_sample -= cells as isize;
        self.cells_to_sample < 0 && self.sample(node)
    }

    #[cold]
    #[inline(never)]
    fn sample(&mut self, node: K) -> bool {
        let is_repeat = !self.seen.get_or_insert_default().insert(node);
        if is_repeat {
            self.interval = 0;
        }
        self.cells_to_sample = self.interval;
        is_repeat
    }
}
