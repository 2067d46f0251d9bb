//! Global variables, whose values live on the heap, and flags, whose values do not.

use plc_ir::{Atom, Term};
use rustc_hash::FxHashMap;

use crate::machine::Machine;
use crate::terms::StoredTerm;

/// Marks a variable with no value: a word that is neither a term nor a pointer.
// SAFETY: the word has the `Header` tag, so nothing follows it.
const UNSET: Term = unsafe { Term::from_bits(u64::MAX) };

#[derive(Default)]
pub struct Globals {
    /// Boxed and never removed, since the trail refers to them.
    variables: FxHashMap<Atom, Box<Term>>,
    /// Keyed by an atom or a small integer.
    pub flags: FxHashMap<Term, StoredTerm>,
}

impl Globals {
    #[inline]
    pub fn get(&self, name: Atom) -> Option<Term> {
        self.variables.get(&name).map(|value| **value).filter(|&value| value != UNSET)
    }

    /// The variables that have a value.
    pub fn names(&self) -> impl Iterator<Item = Atom> {
        self.variables.keys().copied().filter(|&name| self.get(name).is_some())
    }

    /// Sets a variable, with no trail entry, to a value that has been made to last.
    #[inline]
    pub fn set_for_good(&mut self, name: Atom, value: Term) {
        *self.cell(name) = value;
    }

    pub fn unset(&mut self, name: Atom) {
        self.set_for_good(name, UNSET);
    }

    #[inline]
    fn cell(&mut self, name: Atom) -> &mut Term {
        self.variables.entry(name).or_insert_with(|| Box::new(UNSET))
    }

    pub(super) fn cells(&mut self) -> impl Iterator<Item = &mut Term> {
        self.variables.values_mut().map(|value| &mut **value)
    }

    /// Visits the atoms that are kept outside the heap.
    pub(super) fn for_each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        self.variables.keys().copied().for_each(&mut *visit);
        for (key, value) in &self.flags {
            key.as_atom().map(&mut *visit);
            value.for_each_atom(visit);
        }
    }
}

impl Machine {
    /// Sets a global variable until backtracking.
    #[inline]
    pub fn assign_global(&mut self, name: Atom, value: Term) {
        let cell: *mut Term = self.memory.globals.cell(name);
        // SAFETY: the cell lives as long as the machine.
        unsafe { self.assign(cell, value) };
    }
}
