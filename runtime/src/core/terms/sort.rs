//! Stable sorting in the standard order.

use plc_ir::{Tag, Term};

use super::compare::Order;

/// Lists up to this long are not worth preparing.
const SHORT: usize = 16;

/// An element of a list, with the dereferenced part of it that decides its place.
#[derive(Clone, Copy)]
pub(crate) struct Keyed {
    pub key: Term,
    pub item: Term,
}

impl Order<'_> {
    pub(crate) fn sort(self, items: &mut Vec<Keyed>) {
        if items.iter().all(|item| item.key.tag() == Tag::Int) {
            items.sort_by_key(|item| item.key.bits() as i64);
        } else if items.len() > SHORT && items.iter().all(|item| item.key.tag() == Tag::Atom) {
            self.sort_atoms(items);
        } else {
            self.merge_sort(items);
        }
    }

    /// Sorts on the first bytes of each name, and reads the names again only where those tie.
    fn sort_atoms(self, items: &mut Vec<Keyed>) {
        let prefix = |item: &Keyed| {
            let name = item.key.as_atom().map_or("", |atom| self.atoms.name(atom));
            name.bytes().chain(std::iter::repeat(0)).take(8).fold(0, |bits, byte| bits << 8 | u64::from(byte))
        };
        let mut ranked: Vec<(u64, Keyed)> = items.drain(..).map(|item| (prefix(&item), item)).collect();
        ranked.sort_by_key(|&(prefix, _)| prefix);
        let mut tied = Vec::new();
        for group in ranked.chunk_by(|left, right| left.0 == right.0) {
            tied.extend(group.iter().map(|&(_, item)| item));
            if group.len() > 1 {
                self.merge_sort(&mut tied);
            }
            items.append(&mut tied);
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
