//! The solutions of the findall/3 calls in progress.

use plc_ir::layout::WORD;
use plc_ir::{Atom, Term};

use crate::core::Core;
use crate::core::error::Result;
use crate::core::terms::StoredList;

/// Closed bags beyond this many are freed rather than kept for reuse.
const SPARE_BAGS: usize = 8;

#[derive(Default)]
struct Bag {
    solutions: StoredList,
    /// The size of the enclosing bags, which cannot grow while this one is open.
    cells_below: usize,
}

pub(super) struct Bags {
    stack: Vec<Bag>,
    /// How many are open, as an integer. It is trailed, so an exception closes those it leaves.
    open: Box<Term>,
}

impl Default for Bags {
    fn default() -> Bags {
        Bags { stack: Vec::new(), open: Box::new(Term::small(0)) }
    }
}

impl Bags {
    #[inline]
    fn open_count(&self) -> usize {
        self.open.as_small().unwrap_or(0) as usize
    }

    #[inline]
    fn cells(&self) -> usize {
        self.stack[..self.open_count()].last().map_or(0, |bag| bag.cells_below + bag.solutions.cells())
    }

    pub(crate) fn bytes(&self) -> usize {
        self.cells() * WORD
    }

    /// Frees what the bags that are no longer open hold.
    pub(crate) fn trim(&mut self) {
        let open = self.open_count();
        self.stack.truncate(open + SPARE_BAGS);
        self.stack[open..].iter_mut().for_each(|bag| bag.solutions.clear());
    }

    pub(crate) fn for_each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        self.stack[..self.open_count()].iter().for_each(|bag| bag.solutions.for_each_atom(visit));
    }
}

impl Core {
    #[inline]
    pub(crate) fn open_bags(&self) -> usize {
        self.memory.bags.open_count()
    }

    #[inline]
    pub(crate) fn open_bag(&mut self) {
        let bags = &mut self.memory.bags;
        let (depth, cells_below) = (bags.open_count(), bags.cells());
        if depth == bags.stack.len() {
            bags.stack.push(Bag::default());
        }
        bags.stack[depth].solutions.clear();
        bags.stack[depth].cells_below = cells_below;
        let count = &raw mut *bags.open;
        // SAFETY: the count lives as long as the machine.
        unsafe { self.assign(count, Term::small(depth as i64 + 1)) };
    }

    /// Returns false if no bag is open.
    #[inline]
    pub(crate) fn add_to_bag(&mut self, term: Term) -> Result<bool> {
        let (attributes, limit) = (self.attributes_kept(), self.memory.limit());
        let bags = &mut self.memory.bags;
        let Some(depth) = bags.open_count().checked_sub(1) else { return Ok(false) };
        let bag = &mut bags.stack[depth];
        bag.solutions.push(term, attributes);
        if (bag.cells_below + bag.solutions.cells()) * WORD > limit {
            bag.solutions.clear();
            return Err(self.error("resource_error", &["stack"], &[]));
        }
        Ok(true)
    }

    /// The contents of the newest open bag, followed by `tail`.
    #[inline]
    pub(crate) fn close_bag(&mut self, tail: Term) -> Option<Term> {
        let bags = &mut self.memory.bags;
        let depth = bags.open_count().checked_sub(1)?;
        let list = bags.stack[depth].solutions.load(&mut self.heap, tail);
        bags.stack[depth].solutions.clear();
        *bags.open = Term::small(depth as i64);
        let count = &raw mut *bags.open;
        self.forget_assignment(count, Term::small(depth as i64));
        Some(list)
    }
}
