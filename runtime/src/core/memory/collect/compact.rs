//! Marks the live cells of the top part of the heap, and slides them down in order.

use plc_ir::layout::WORD;
use plc_ir::term::{BoxHeader, TAG_MASK};
use plc_ir::{Functor, Tag, Term};

use super::bits::{Bits, RankedBits};
use crate::core::memory::Attributes;
use crate::core::terms::is_pointer;

/// The cells being collected.
#[derive(Clone, Copy)]
pub(crate) struct Region {
    start: *mut Term,
    cells: usize,
}

impl Region {
    pub(crate) fn new(start: *mut Term, end: *mut Term) -> Region {
        Region { start, cells: (end as usize - start as usize) / WORD }
    }

    #[inline(always)]
    pub(crate) fn index_of(self, cell: *const Term) -> Option<usize> {
        let index = (cell as usize).wrapping_sub(self.start as usize) / WORD;
        (index < self.cells).then_some(index)
    }

    /// The index of the cell that a word points to, if it points into the region.
    #[inline(always)]
    pub(crate) fn target_of(self, word: Term) -> Option<usize> {
        self.index_of(word.cell()).filter(|_| is_pointer(word.bits()))
    }
}

/// Marking is by cell, so a variable can outlive the structure that it lies in.
pub(crate) struct Marker {
    pub region: Region,
    marks: Bits,
    /// Words that point into the region and are yet to be followed.
    pending: Vec<Term>,
    attributes: Attributes,
}

impl Marker {
    pub(crate) fn new(region: Region, attributes: Attributes) -> Marker {
        Marker { region, marks: Bits::new(region.cells), pending: Vec::new(), attributes }
    }

    /// Marks all that `root` reaches within the region. Returns whether it points there.
    #[inline(always)]
    pub(crate) fn mark(&mut self, root: Term) -> bool {
        let is_inside = self.region.target_of(root).is_some();
        if is_inside {
            self.mark_from(root);
        }
        is_inside
    }

    #[inline(never)]
    fn mark_from(&mut self, root: Term) {
        let mut next = Some(root);
        while let Some(term) = next.take().or_else(|| self.pending.pop()) {
            let index = (term.cell() as usize - self.region.start as usize) / WORD;
            // SAFETY: `term` points to a live object in the region, whose first cell gives its size.
            let first = unsafe { *term.cell() }.bits();
            // Cells are taken from the last, so that a list's elements are done before its tail.
            match term.tag() {
                Tag::List => {
                    self.mark_cell(index + 1, &mut next);
                    self.mark_cell(index, &mut next);
                }
                Tag::Struct if self.marks.insert(index) => {
                    for position in (1..=Functor::from_bits(first).map_or(0, Functor::arity)).rev() {
                        self.mark_cell(index + position, &mut next);
                    }
                }
                Tag::Ref => {
                    if self.attributes.cell_of(term).is_some() && self.marks.insert(index + 1) {
                        self.mark_cell(index + 2, &mut next);
                    }
                    self.mark_cell(index, &mut next);
                }
                Tag::Float | Tag::Boxed if self.marks.insert(index) => {
                    let payload = BoxHeader::from_bits(first).map_or(0, BoxHeader::payload_words);
                    self.marks.insert_range(index + 1, index + 1 + payload);
                }
                _ => {}
            }
        }
    }

    /// Marks one cell. What it points to becomes `next`, whose old value waits on the stack.
    #[inline(always)]
    fn mark_cell(&mut self, index: usize, next: &mut Option<Term>) {
        if self.marks.insert(index) {
            // SAFETY: the cell is part of a live object in the region.
            let content = unsafe { *self.region.start.add(index) };
            if self.region.target_of(content).is_some()
                && let Some(waiting) = next.replace(content)
            {
                self.pending.push(waiting);
            }
        }
    }

    pub(crate) fn finish(self) -> Relocation {
        Relocation { region: self.region, marks: self.marks.ranked() }
    }
}

/// Where each marked cell goes: to the start of the region, after the marked cells below it.
pub(crate) struct Relocation {
    region: Region,
    marks: RankedBits,
}

impl Relocation {
    /// Whether a cell is outside the region, or marked.
    pub(crate) fn survives(&self, cell: *const Term) -> bool {
        self.region.index_of(cell).is_none_or(|index| self.marks.bits.contains(index))
    }

    #[inline(always)]
    fn address_of(&self, index: usize) -> *mut Term {
        self.region.start.wrapping_add(self.marks.rank(index))
    }

    pub(crate) fn move_cell(&self, cell: *mut Term) -> *mut Term {
        self.region.index_of(cell).map_or(cell, |index| self.address_of(index))
    }

    #[inline(always)]
    pub(crate) fn move_term(&self, word: Term) -> Term {
        match self.region.target_of(word) {
            // SAFETY: the object that the word points to moves to this address.
            Some(index) => unsafe { Term::from_bits(self.address_of(index) as u64 | word.bits() & TAG_MASK) },
            None => word,
        }
    }

    /// Moves the marked cells, and returns the new heap top.
    pub(crate) fn slide(&self) -> *mut Term {
        let mut to = self.region.start;
        for run in self.marks.bits.runs() {
            let (mut from, end) =
                (self.region.start.wrapping_add(run.start), self.region.start.wrapping_add(run.end));
            while from < end {
                // SAFETY: a run holds whole boxes, and `to` never passes `from`.
                unsafe {
                    let word = *from;
                    to.write(self.move_term(word));
                    (from, to) = (from.add(1), to.add(1));
                    if let Some(header) = BoxHeader::from_bits(word.bits()) {
                        to.copy_from(from, header.payload_words());
                        (from, to) = (from.add(header.payload_words()), to.add(header.payload_words()));
                    }
                }
            }
        }
        to
    }
}
