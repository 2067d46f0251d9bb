//! Walks along a list.

use plc_ir::heap::make_unbound;
use plc_ir::{Tag, Term};

use crate::core::Core;

/// The dereferenced elements of a list, up to its end or to some point in its cycle.
pub(crate) struct ListItems {
    rest: Term,
    count: usize,
    /// A cell passed earlier. Meeting it again proves a cycle (Brent's method).
    landmark: Term,
}

impl ListItems {
    #[inline]
    pub(crate) fn new(list: Term) -> ListItems {
        ListItems { rest: list.deref(), count: 0, landmark: Term::NIL }
    }

    /// What follows the elements taken so far. At the end it is a list cell only in a cyclic list.
    #[inline]
    pub(crate) fn rest(&self) -> Term {
        self.rest
    }
}

impl Iterator for ListItems {
    type Item = Term;

    #[inline(always)]
    fn next(&mut self) -> Option<Term> {
        let (head, tail) = self.rest.as_cons().filter(|_| self.rest != self.landmark)?;
        if self.count & self.count.wrapping_sub(1) == 0 {
            self.landmark = self.rest;
        }
        self.count += 1;
        self.rest = tail.deref();
        Some(head.deref())
    }
}

/// The number of leading list cells, and [`ListItems::rest`] after them.
#[inline]
pub(crate) fn skip_list(list: Term) -> (usize, Term) {
    let mut items = ListItems::new(list);
    (items.by_ref().count(), items.rest)
}

impl Core {
    pub(crate) fn unify_list(&mut self, term: Term, items: &[Term]) -> bool {
        let list = self.heap.list(items);
        self.unify(term, list)
    }

    pub(crate) fn list_of_variables(&mut self, length: usize) -> Term {
        let start = self.heap.allocate(length.saturating_mul(2));
        (0..length).rev().fold(Term::NIL, |tail, index| {
            // SAFETY: two cells were just allocated for each index.
            unsafe {
                let cell = start.add(2 * index);
                make_unbound(cell);
                cell.add(1).write(tail);
                Term::from_pointer(Tag::List, cell)
            }
        })
    }
}
