//! Global variables, whose values live on the heap, and flags, whose values do not.

use plc_ir::{Atom, Term};
use rustc_hash::FxHashMap;

use crate::core::Core;
use crate::core::terms::StoredTerm;

/// Marks a variable with no value: a word that is neither a term nor a pointer.
// SAFETY: the word has the `Header` tag, so nothing follows it.
const UNSET: Term = unsafe { Term::from_bits(u64::MAX) };

/// Backtracking takes back an assignment only if no lasting one has come since.
struct Variable {
    lasting: Term,
    /// How many lasting assignments there have been.
    era: i64,
    /// These two are trailed. The value counts while its era is the present one.
    passing: Term,
    passing_era: Term,
}

impl Variable {
    #[inline]
    fn has_passing_value(&self) -> bool {
        self.passing_era == Term::small(self.era)
    }
}

#[derive(Default)]
pub(crate) struct Globals {
    /// Boxed and never removed, since the trail refers to them.
    variables: FxHashMap<Atom, Box<Variable>>,
    /// Keyed by an atom or a small integer.
    pub flags: FxHashMap<Term, StoredTerm>,
}

impl Globals {
    #[inline]
    pub(crate) fn get(&self, name: Atom) -> Option<Term> {
        let variable = self.variables.get(&name)?;
        Some(if variable.has_passing_value() { variable.passing } else { variable.lasting })
            .filter(|&value| value != UNSET)
    }

    /// The variables that have a value.
    pub(crate) fn names(&self) -> impl Iterator<Item = Atom> {
        self.variables.keys().copied().filter(|&name| self.get(name).is_some())
    }

    /// Sets a variable, with no trail entry, to a value that has been made to last.
    #[inline]
    pub(crate) fn set_for_good(&mut self, name: Atom, value: Term) {
        let variable = self.variable(name);
        (variable.lasting, variable.passing, variable.era) = (value, UNSET, variable.era + 1);
    }

    /// About what is kept outside the heap.
    pub(super) fn bytes(&self) -> usize {
        const PER_NAME: usize = 64;
        let values: usize = self.flags.values().map(|value| value.cells() * size_of::<Term>()).sum();
        values + PER_NAME * (self.variables.len() + self.flags.len())
    }

    pub(crate) fn unset(&mut self, name: Atom) {
        self.set_for_good(name, UNSET);
    }

    #[inline]
    fn variable(&mut self, name: Atom) -> &mut Variable {
        let new =
            || Box::new(Variable { lasting: UNSET, era: 1, passing: UNSET, passing_era: Term::small(0) });
        self.variables.entry(name).or_insert_with(new)
    }

    pub(super) fn cells(&mut self) -> impl Iterator<Item = &mut Term> {
        self.variables.values_mut().flat_map(|variable| [&mut variable.lasting, &mut variable.passing])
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

impl Core {
    /// Sets a global variable until backtracking.
    #[inline]
    pub(crate) fn assign_global(&mut self, name: Atom, value: Term) {
        let variable = self.memory.globals.variable(name);
        let era = (!variable.has_passing_value()).then(|| Term::small(variable.era));
        let cells = (&raw mut variable.passing_era, &raw mut variable.passing);
        // SAFETY: the cells live as long as the machine.
        unsafe {
            if let Some(era) = era {
                self.assign(cells.0, era);
            }
            self.assign(cells.1, value);
        }
    }
}
