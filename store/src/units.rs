//! The native entries of predicates, and what the units of code behind them have assumed.
//!
//! Every change passes through the store, so it drops the units that a change touches there and then.

use std::ops::Range;

use plc_ir::layout::Code;
use plc_ir::program::PredId;
use plc_ir::{Atom, Functor};
use rustc_hash::FxHashMap;

use super::Store;

/// Also the number of the unit's mark.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct UnitId(pub u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Assumption {
    /// A goal in this module calls this predicate, or none that is defined.
    Meaning(Atom, Functor, Option<PredId>),
    /// The predicate keeps its clauses and its kind.
    Clauses(PredId),
    /// The predicate keeps its module-sensitive arguments, and its wrapping.
    Declarations(PredId),
}

#[derive(Default)]
struct Unit {
    entries: Vec<(PredId, usize)>,
    /// Under which its assumptions are filed.
    names: Vec<Functor>,
    /// The addresses of its code, if all of that is the library's.
    library_code: Range<usize>,
}

#[derive(Default)]
pub(super) struct Units {
    /// By [`PredId`]: the address of the native code, or zero.
    entries: Vec<usize>,
    /// What [`Registers::outdated`](plc_ir::layout::Registers::outdated) points to.
    marks: Vec<u64>,
    unused_marks: Vec<UnitId>,
    /// Until they are released, whether dropped or not.
    all: FxHashMap<UnitId, Unit>,
    assumptions: FxHashMap<Functor, Vec<(UnitId, Assumption)>>,
}

impl Store {
    #[inline(always)]
    pub fn native(&self, id: PredId) -> Option<Code> {
        let address = *self.units.entries.get(id.0 as usize).filter(|&&address| address != 0)?;
        Some(std::ptr::with_exposed_provenance(address))
    }

    /// Sends the predicate back to the interpreter.
    pub fn clear_native(&mut self, id: PredId) {
        if self.native(id).is_some() {
            self.units.entries[id.0 as usize] = 0;
            self.predicate_mut(id).calls = 0;
        }
    }

    /// # Safety
    /// `code` must be the general entry of this predicate, and stay valid until it is cleared.
    pub unsafe fn set_native(&mut self, id: PredId, code: Code) {
        self.units.entries.resize(self.predicates.len(), 0);
        self.units.entries[id.0 as usize] = code.expose_provenance();
    }

    /// The marks move when more are made.
    pub fn marks(&self) -> *const u64 {
        self.units.marks.as_ptr()
    }

    /// Gives each predicate the mark of its own number. There must be no unit yet.
    pub fn make_predicate_marks(&mut self) {
        assert!(self.units.all.is_empty(), "the marks of units follow those of predicates");
        (self.units.marks, self.units.unused_marks) = (vec![0; self.predicates.len()], Vec::new());
    }

    pub fn mark_outdated(&mut self, id: PredId) {
        self.units.marks[id.0 as usize] = 1;
    }

    /// A unit that is still to be compiled, and can already be dropped.
    pub fn new_unit(&mut self) -> UnitId {
        let Units { marks, unused_marks, all, .. } = &mut self.units;
        let unit = unused_marks.pop().unwrap_or(UnitId(marks.len() as u32));
        marks.resize(marks.len().max(unit.0 as usize + 1), 0);
        marks[unit.0 as usize] = 0;
        all.insert(unit, Unit::default());
        unit
    }

    pub fn assume(&mut self, unit: UnitId, assumption: Assumption) {
        let name = match assumption {
            Assumption::Meaning(_, functor, _) => functor,
            Assumption::Declarations(id) => self.predicate(id).functor,
            Assumption::Clauses(id) => {
                self.predicate_mut(id).is_assumed = true;
                self.predicate(id).functor
            }
        };
        self.units.all.entry(unit).or_default().names.push(name);
        self.units.assumptions.entry(name).or_default().push((unit, assumption));
    }

    /// # Safety
    /// As for [`Store::set_native`], until the unit is dropped.
    pub unsafe fn set_unit_entry(&mut self, unit: UnitId, id: PredId, code: Code) {
        // SAFETY: the caller promises the same.
        unsafe { self.set_native(id, code) };
        self.units.all.entry(unit).or_default().entries.push((id, code.addr()));
    }

    pub fn set_library_code(&mut self, unit: UnitId, addresses: Range<usize>) {
        self.units.all.entry(unit).or_default().library_code = addresses;
    }

    /// Whether the address is in a unit that has none of the program's own clauses.
    pub fn is_library_code(&self, address: usize) -> bool {
        self.units.all.values().any(|unit| unit.library_code.contains(&address))
    }

    pub fn is_dropped(&self, unit: UnitId) -> bool {
        self.units.marks[unit.0 as usize] != 0
    }

    /// Takes the unit's entries away. What is under way in it finds its mark at the next call.
    pub fn drop_unit(&mut self, unit: UnitId) {
        self.units.marks[unit.0 as usize] = 1;
        let Some(record) = self.units.all.get_mut(&unit) else { return };
        let (entries, names) = (std::mem::take(&mut record.entries), std::mem::take(&mut record.names));
        for (id, address) in entries {
            if self.units.entries[id.0 as usize] == address {
                self.clear_native(id);
            }
        }
        for name in names {
            let Some(filed) = self.units.assumptions.get_mut(&name) else { continue };
            filed.retain(|&(holder, _)| holder != unit);
            if filed.is_empty() {
                self.units.assumptions.remove(&name);
            }
        }
    }

    pub fn drop_all_units(&mut self) {
        self.units.all.keys().copied().collect::<Vec<_>>().into_iter().for_each(|unit| self.drop_unit(unit));
    }

    /// Forgets a unit whose code will never run again.
    pub fn release_unit(&mut self, unit: UnitId) {
        self.drop_unit(unit);
        self.units.all.remove(&unit);
        self.units.unused_marks.push(unit);
    }

    /// Whether a unit has a goal that means this predicate, in a module that `is_wanted`.
    pub fn is_called_in_unit(&self, id: PredId, is_wanted: impl Fn(Atom) -> bool) -> bool {
        let mut filed = self.units.assumptions.get(&self.predicate(id).functor).into_iter().flatten();
        filed.any(|(_, assumption)| {
            matches!(*assumption, Assumption::Meaning(module, _, found) if found == Some(id) && is_wanted(module))
        })
    }

    /// The clauses or the kind of a predicate are changing, so its calls are counted afresh.
    #[inline]
    pub(super) fn note_new_clauses(&mut self, id: PredId) {
        let predicate = self.predicate_mut(id);
        if predicate.rule_count() > 0 || predicate.is_assumed {
            predicate.calls = 0;
            if std::mem::take(&mut predicate.is_assumed) {
                self.drop_for_new_clauses(id);
            }
        }
    }

    #[cold]
    fn drop_for_new_clauses(&mut self, id: PredId) {
        if self.drop_where(self.predicate(id).functor, |_, held| held == Assumption::Clauses(id)) {
            let drops = &mut self.predicate_mut(id).drops;
            *drops = drops.saturating_add(1);
        }
    }

    pub(super) fn note_new_declarations(&mut self, id: PredId) {
        self.drop_where(self.predicate(id).functor, |_, held| held == Assumption::Declarations(id));
    }

    /// Some module may have got another meaning for the name.
    pub(super) fn note_new_meaning(&mut self, name: Functor) {
        self.drop_where(name, |store, held| {
            matches!(held, Assumption::Meaning(module, _, found) if store.find(module, name, None) != found)
        });
    }

    pub(super) fn note_new_meanings(&mut self) {
        let names: Vec<Functor> = self.units.assumptions.keys().copied().collect();
        names.into_iter().for_each(|name| self.note_new_meaning(name));
    }

    /// Says whether it has dropped any.
    fn drop_where(&mut self, name: Functor, is_broken: impl Fn(&mut Store, Assumption) -> bool) -> bool {
        let mut filed = self.units.assumptions.get(&name).cloned().unwrap_or_default();
        filed.retain(|&(_, assumption)| is_broken(self, assumption));
        filed.iter().for_each(|&(unit, _)| self.drop_unit(unit));
        !filed.is_empty()
    }
}
