//! Stable sorting in the standard order.

use plc_ir::{Tag, Term};

use super::compare::Order;

/// An element of a list, with the dereferenced part of it that decides its place.
#[derive(Clone, Copy)]
pub struct Keyed {
    pub key: Term,
    pub item: Term,
}

impl Order<'_> {
    pub fn sort(self, items: &mut Vec<Keyed>) {
        if items.iter().all(|item| item.key.tag() == Tag::Int) {
            items.sort_by_key(|item| item.key.bits() as i64);
        } else {
            self.merge_sort(items);
        }
    }

    /// Merges the ascending runs that are already there. Unlike the standard library's sort it
    /// tolerates cyclic terms, whose order is not transitive.
    fn merge_sort(self, items: &mut Vec<Keyed>) {
        let descends = |&index: &usize| self.compare(items[index - 1].key, items[index].key).is_gt();
        let mut run_ends: Vec<usize> = (1..items.len()).filter(descends).chain([items.len()]).collect();
        let mut merged = Vec::with_capacity(if run_ends.len() > 1 { items.len() } else { 0 });
        while run_ends.len() > 1 {
            for ends in run_ends.chunks(2) {
                let (left, right) =
                    items[merged.len()..ends[ends.len() - 1]].split_at(ends[0] - merged.len());
                self.merge(left, right, &mut merged);
            }
            run_ends = run_ends.chunks(2).map(|ends| ends[ends.len() - 1]).collect();
            std::mem::swap(items, &mut merged);
            merged.clear();
        }
    }

    fn merge(self, mut left: &[Keyed], mut right: &[Keyed], merged: &mut Vec<Keyed>) {
        while let ([first, left_rest @ ..], [second, right_rest @ ..]) = (left, right) {
            if self.compare(first.key, second.key).is_le() {
                merged.push(*first);
                left = left_rest;
            } else {
                merged.push(*second);
                right = right_rest;
            }
        }
        merged.extend_from_slice(left);
        merged.extend_from_slice(right);
    }
}
