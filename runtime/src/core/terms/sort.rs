//! Stable sorting in the standard order.

use plc_ir::{Compound, Functor, Tag, Term, View};
use smallvec::SmallVec;

use super::compare::Order;
use crate::core::text::Text;

/// Lists up to this long are not worth preparing.
const SHORT: usize = 16;
/// It bounds the passes over keys that start alike for long, or are cyclic.
const MAX_COLUMNS: usize = 12;

/// An element of a list, with the dereferenced part of it that decides its place.
#[derive(Clone, Copy)]
pub(crate) struct Keyed {
    pub key: Term,
    pub item: Term,
}

impl Order<'_> {
    pub(crate) fn sort(self, items: &mut Vec<Keyed>) {
        self.sort_within(items, MAX_COLUMNS);
    }

    /// Ties may be settled by so many more `columns`.
    fn sort_within(self, items: &mut Vec<Keyed>, columns: usize) {
        if items.iter().all(|item| item.key.tag() == Tag::Int) {
            items.sort_by_key(|item| item.key.bits() as i64);
        } else if let Some(ranks) = (items.len() > SHORT).then(|| self.ranks(items)).flatten() {
            self.sort_ranked(items, ranks, columns);
        } else {
            self.merge_sort(items);
        }
    }

    /// For each key a number that decides its place, unless two are equal. There are such numbers if
    /// the keys have the same functors down to their first constants, and those are of one kind.
    fn ranks(self, items: &[Keyed]) -> Option<Vec<u64>> {
        const MAX_DEPTH: usize = 8;
        let first_functor = |term: &Term| term.as_compound().filter(|term| term.arity() > 0);
        let parents =
            std::iter::successors(first_functor(&items[0].key), |parent| first_functor(&parent.arg(0)));
        let functors: SmallVec<[Functor; MAX_DEPTH]> =
            parents.take(MAX_DEPTH).map(Compound::functor).collect();
        let leaf = |item: &Keyed| {
            let below = |term: Term, &functor| {
                Some(term.as_compound().filter(|term| term.functor() == functor)?.arg(0).deref())
            };
            functors.iter().try_fold(item.key, below)
        };
        let text = |term: Term| match term.view() {
            View::Atom(name) => Some(Text::Atom(name)),
            View::Str(string) => Some(Text::Str(string)),
            _ => None,
        };
        let first = leaf(&items[0])?;
        let leaves = items.iter().map(|item| leaf(item).filter(|leaf| leaf.tag() == first.tag()));
        let Some(first_text) = text(first) else { return leaves.map(|leaf| number_rank(leaf?)).collect() };
        let texts: Vec<Text> = leaves.map(|leaf| text(leaf?)).collect::<Option<_>>()?;
        // Names often start alike, as `item_1` and `item_2` do.
        let shared = texts.iter().fold(first_text.as_str(self.atoms).as_bytes(), |shared, text| {
            let same = shared
                .iter()
                .zip(text.as_str(self.atoms).bytes())
                .take_while(|(left, right)| **left == *right);
            &shared[..same.count()]
        });
        let rank = |text: &Text| {
            let bytes =
                text.as_str(self.atoms).as_bytes()[shared.len()..].iter().chain(std::iter::repeat(&0));
            bytes.take(8).fold(0, |bits, &byte| bits << 8 | u64::from(byte))
        };
        Some(texts.iter().map(rank).collect())
    }

    fn sort_ranked(self, items: &mut Vec<Keyed>, ranks: Vec<u64>, columns: usize) {
        let mut ranked: Vec<(u64, Keyed)> = ranks.into_iter().zip(items.drain(..)).collect();
        ranked.sort_by_key(|&(rank, _)| rank);
        let mut tied = Vec::new();
        for group in ranked.chunk_by(|left, right| left.0 == right.0) {
            tied.extend(group.iter().map(|&(_, item)| item));
            let is_sorted = group.len() == 1
                || group.len() > SHORT
                    && columns > 0
                    && self.sort_by_column(&mut tied, columns - 1) == Some(true);
            if !is_sorted {
                self.merge_sort(&mut tied);
            }
            items.append(&mut tied);
        }
    }

    /// Sorts keys of one functor by the first argument in which they differ. Says whether that is all they differ in.
    fn sort_by_column(self, items: &mut Vec<Keyed>, columns: usize) -> Option<bool> {
        let first = items[0].key.as_compound()?;
        let keys: Vec<Compound> = items
            .iter()
            .map(|item| item.key.as_compound().filter(|key| key.functor() == first.functor()))
            .collect::<Option<_>>()?;
        let differs =
            |&column: &usize| keys.iter().any(|key| key.arg(column).deref() != first.arg(column).deref());
        let Some(column) = (0..first.arity()).find(differs) else { return Some(true) };
        let with_position = |(position, key): (i64, &Compound)| Keyed {
            key: key.arg(column).deref(),
            item: Term::small(position),
        };
        let mut parts: Vec<Keyed> = (0..).zip(&keys).map(with_position).collect();
        self.sort_within(&mut parts, columns);
        *items = parts.iter().filter_map(|part| Some(items[part.item.as_small()? as usize])).collect();
        Some(column + 1 == first.arity())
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

/// Keeps the order of small integers, and that of floats.
fn number_rank(number: Term) -> Option<u64> {
    const SIGN: u64 = 1 << 63;
    match number.view() {
        View::Int(value) => Some(value as u64 ^ SIGN),
        View::Float(value) if value.is_nan() => None,
        View::Float(value) if value.is_sign_negative() => Some(!value.to_bits()),
        View::Float(value) => Some(value.to_bits() ^ SIGN),
        _ => None,
    }
}
