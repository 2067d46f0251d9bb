//! Counts stacks in memory that is set aside beforehand, since a signal handler may not allocate.
//!
//! They form a tree that grows from the innermost spot outwards. When it is full, a new stack is counted
//! for as much of its inner end as is there.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::execution::backtrace::{Spot, Trace};

const MAX_NODES: usize = 1 << 18;
/// These bound the time of one sample.
const MAX_FRAMES: usize = 20_000;
const MAX_SPOTS: usize = 400;
/// A spot that is among so many before it belongs to a recursion, and is left out.
const RECENT: usize = 12;

struct Node {
    /// Nodes are numbered from one. Zero is the root.
    inner: u32,
    spot: Spot,
    /// The samples that end here: whole ones, and those that were cut short.
    counts: [u32; 2],
}

#[derive(Default)]
pub(super) struct Samples {
    nodes: Vec<Node>,
    /// Open addressing, by the inner node and the spot.
    slots: Vec<u32>,
    pub count: usize,
}

impl Samples {
    pub(super) fn new() -> Samples {
        Samples { nodes: Vec::with_capacity(MAX_NODES), slots: vec![0; 2 * MAX_NODES], count: 0 }
    }

    pub(super) fn add(&mut self, spots: impl Iterator<Item = Spot>) {
        let (mut node, mut recent, mut kept, mut is_cut_short) = (0, [None; RECENT], 0, false);
        let mut is_on_prolog_stack = false;
        for (index, spot) in spots.enumerate() {
            is_cut_short = index == MAX_FRAMES || kept == MAX_SPOTS;
            if !is_cut_short && recent.contains(&Some(spot)) {
                continue;
            }
            let Some(outer) = self.outer_node(node, spot).filter(|_| !is_cut_short) else {
                is_cut_short = true;
                break;
            };
            // The first frame of the Prolog stack may be void, and so must not hide a later one.
            let is_first =
                !matches!(spot, Spot::Native(_)) && !std::mem::replace(&mut is_on_prolog_stack, true);
            recent[kept % RECENT] = Some(spot).filter(|_| !is_first);
            (node, kept) = (outer, kept + 1);
        }
        self.count += 1;
        if let Some(node) = node.checked_sub(1) {
            self.nodes[node as usize].counts[usize::from(is_cut_short)] += 1;
        }
    }

    fn outer_node(&mut self, inner: u32, spot: Spot) -> Option<u32> {
        let mut at = FxBuildHasher.hash_one((inner, spot)) as usize;
        loop {
            let slot = &mut self.slots[at % (2 * MAX_NODES)];
            match slot.checked_sub(1).map(|index| &self.nodes[index as usize]) {
                Some(node) if (node.inner, node.spot) == (inner, spot) => return Some(*slot),
                Some(_) => at = at.wrapping_add(1),
                None if self.nodes.len() == MAX_NODES => return None,
                None => {
                    self.nodes.push(Node { inner, spot, counts: [0; 2] });
                    *slot = self.nodes.len() as u32;
                }
            }
        }
    }

    /// Each stack, with how often it was seen.
    pub(super) fn stacks(&self) -> impl Iterator<Item = (Trace, usize)> {
        self.nodes.iter().flat_map(move |node| {
            let seen = [false, true].into_iter().zip(node.counts).filter(|&(_, count)| count > 0);
            seen.map(move |(is_cut_short, count)| {
                let inner = |node: &&Node| self.nodes.get(node.inner.checked_sub(1)? as usize);
                let path: Vec<&Node> = std::iter::successors(Some(node), inner).collect();
                let mut trace = Trace { is_cut_short, ..Trace::default() };
                path.into_iter().rev().for_each(|node| trace.push(node.spot));
                (trace, count as usize)
            })
        })
    }
}
