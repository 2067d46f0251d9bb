//! The structures in which the solver keeps its state, read without checks.

use plc_ir::term::TAG_BITS;
use plc_ir::{Atom, Functor, Tag, Term};

use crate::core::Core;

/// A structure that the solver built. Its fields are values, never references to values, unless
/// they hold a term of the program's. Callers name only fields that it was built with.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Record(Term);

/// The value of a word that is known to be a small integer.
#[inline(always)]
pub(crate) fn int(term: Term) -> i64 {
    term.bits() as i64 >> TAG_BITS
}

impl Record {
    /// The fields are those of all the parts, of which there must be at least one.
    pub(crate) fn new(m: &mut Core, name: Atom, parts: &[&[Term]]) -> Record {
        let arity = parts.iter().map(|part| part.len()).sum();
        // SAFETY: the parts fill the cells.
        let (term, mut cells) = unsafe { m.heap.open_compound(Functor::new(name, arity)) };
        for part in parts {
            // SAFETY: the new structure has room for all the parts.
            unsafe { cells.copy_from_nonoverlapping(part.as_ptr(), part.len()) };
            cells = cells.wrapping_add(part.len());
        }
        Record(term)
    }

    /// The record in a field that holds one.
    #[inline(always)]
    pub(crate) fn at(term: Term) -> Record {
        debug_assert_eq!(term.tag(), Tag::Struct);
        Record(term)
    }

    #[inline(always)]
    pub(crate) fn term(self) -> Term {
        self.0
    }

    #[inline(always)]
    fn cell(self, index: usize) -> *mut Term {
        debug_assert!(index < self.len());
        ((self.0.bits() - Tag::Struct as u64) as *mut Term).wrapping_add(1 + index)
    }

    #[inline(always)]
    fn len(self) -> usize {
        // SAFETY: a structure starts with its functor word.
        unsafe { self.0.cell().cast::<Functor>().read() }.arity()
    }

    #[inline(always)]
    pub(crate) fn get(self, index: usize) -> Term {
        // SAFETY: the record has this field.
        unsafe { self.cell(index).read() }
    }

    #[inline(always)]
    pub(crate) fn int(self, index: usize) -> i64 {
        int(self.get(index))
    }

    /// The fields from `first` on. They must not be set while the slice is in use.
    #[inline(always)]
    pub(crate) fn fields<'a>(self, first: usize) -> &'a [Term] {
        // SAFETY: the fields are initialised, and do not move while a solver lives.
        unsafe { std::slice::from_raw_parts(self.cell(0).add(first), self.len() - first) }
    }

    /// Changes a field until backtracking.
    #[inline(always)]
    pub(crate) fn set(self, m: &mut Core, index: usize, value: Term) {
        // SAFETY: the field is a live heap cell.
        unsafe { m.assign(self.cell(index), value) };
    }

    /// Changes an integer field for good.
    #[inline(always)]
    pub(crate) fn overwrite(self, index: usize, value: i64) {
        // SAFETY: the field is a live heap cell, and the collector need not hear of an integer.
        unsafe { self.cell(index).write(Term::small(value)) };
    }
}
