//! Sorting in little code, for where speed hardly matters.
//!
//! Each use of a slice's own `sort` adds about 4 KB to every executable. These share one copy.

use std::cmp::Ordering;

/// Both sorts are stable.
pub trait SmallSort<T> {
    fn small_sort(&mut self)
    where
        T: Ord;

    fn small_sort_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K);
}

impl<T> SmallSort<T> for [T] {
    fn small_sort(&mut self)
    where
        T: Ord,
    {
        let order = sorted_positions(self.len(), &|left, right| self[left].cmp(&self[right]));
        rearrange(order, &mut |left, right| self.swap(left, right));
    }

    fn small_sort_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        let order = sorted_positions(self.len(), &|left, right| key(&self[left]).cmp(&key(&self[right])));
        rearrange(order, &mut |left, right| self.swap(left, right));
    }
}

#[inline(never)]
fn sorted_positions(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut positions: Vec<usize> = (0..count).collect();
    positions.sort_by(|&left, &right| compare(left, right));
    positions
}

/// Brings the item at `sources[n]` to `n`, one cycle at a time.
#[inline(never)]
fn rearrange(mut sources: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..sources.len() {
        let mut target = start;
        loop {
            let source = std::mem::replace(&mut sources[target], target);
            if source == start {
                break;
            }
            swap(target, source);
            target = source;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::SmallSort;

    #[test]
    fn agrees_with_the_stable_sort_of_slices() {
        for count in 0..60usize {
            let mut items: Vec<(usize, usize)> =
                (0..count).map(|at| ((at * at * 7 + count) % 11, at)).collect();
            let mut expected = items.clone();
            expected.sort_by_key(|item| item.0);
            items.small_sort_by_key(|item| item.0);
            assert_eq!(items, expected);
        }
    }
}
