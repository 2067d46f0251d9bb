//! Doubly linked lists of slot numbers, threaded through an array.
//!
//! An erased clause stays linked while some call can still see it. A chain's `first` is past any
//! such clauses at its front, so queues, stacks and counters never walk over them.

pub(super) const NONE: u32 = (1 << 30) - 1;

#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Link {
    pub next: u32,
    pub previous: u32,
}

impl Link {
    pub(crate) const ALONE: Link = Link { next: NONE, previous: NONE };
}

pub(super) trait Node {
    fn link(&mut self) -> &mut Link;
}

#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Chain {
    /// The first clause that is not erased.
    pub first: u32,
    pub last: u32,
}

impl Chain {
    pub(crate) const EMPTY: Chain = Chain { first: NONE, last: NONE };

    #[inline]
    pub(crate) fn push_back(&mut self, nodes: &mut [impl Node], slot: u32) {
        *nodes[slot as usize].link() = Link { next: NONE, previous: self.last };
        if let Some(last) = nodes.get_mut(self.last as usize) {
            last.link().next = slot;
        }
        self.last = slot;
        if self.first == NONE {
            self.first = slot;
        }
    }

    /// No call sees both `slot` and the erased clauses that end up before it.
    #[inline]
    pub(crate) fn push_front(&mut self, nodes: &mut [impl Node], slot: u32) {
        let Some(first) = nodes.get_mut(self.first as usize) else { return self.push_back(nodes, slot) };
        let previous = std::mem::replace(&mut first.link().previous, slot);
        *nodes[slot as usize].link() = Link { next: self.first, previous };
        if let Some(previous) = nodes.get_mut(previous as usize) {
            previous.link().next = slot;
        }
        self.first = slot;
    }

    /// Leaves `first` alone: `slot` is erased, so it is not that one.
    #[inline]
    pub(crate) fn unlink(&mut self, nodes: &mut [impl Node], slot: u32) {
        let Link { next, previous } = *nodes[slot as usize].link();
        if let Some(previous) = nodes.get_mut(previous as usize) {
            previous.link().next = next;
        }
        match nodes.get_mut(next as usize) {
            Some(next) => next.link().previous = previous,
            None => self.last = previous,
        }
    }
}
