//! Predicates whose clauses are made when they are first looked at, as those of an image are.

use std::cell::RefCell;
use std::sync::Arc;

use plc_ir::Atom;
use plc_ir::program::PredId;
use rustc_hash::FxHashMap;

use super::{Position, Predicate, Source, Store};

/// Clauses that are not yet compiled.
pub trait ClauseSupply: Send {
    /// Hands the code of each clause to `add`, in order.
    fn supply(self: Box<Self>, add: &mut dyn FnMut(&[u64], Option<Source>));
}

type Waiting = (Box<Predicate>, Box<dyn ClauseSupply>);

#[derive(Default)]
pub(super) struct Deferred {
    waiting: RefCell<FxHashMap<PredId, Waiting>>,
    /// Every atom that the waiting predicates and their clauses have.
    atoms: Vec<Arc<[Atom]>>,
}

impl Deferred {
    pub(crate) fn take(&self, id: PredId) -> Option<Box<Predicate>> {
        let (mut predicate, clauses) = self.waiting.borrow_mut().remove(&id)?;
        clauses.supply(&mut |code, source| _ = predicate.add(code, source, Position::Last));
        Some(predicate)
    }

    pub(crate) fn atoms(&self) -> impl Iterator<Item = Atom> {
        let is_waiting = !self.waiting.borrow().is_empty();
        self.atoms.iter().filter(move |_| is_waiting).flat_map(|atoms| atoms.iter().copied())
    }
}

impl Store {
    /// Appends clauses to a predicate at its next use. `atoms` must have all that they mention.
    pub fn defer(&mut self, id: PredId, clauses: Box<dyn ClauseSupply>, atoms: &Arc<[Atom]>) {
        self.note_new_clauses(id);
        let predicate = self.predicates[id.0 as usize].take().expect("the cell was just filled");
        let Deferred { waiting, atoms: kept } = &mut self.deferred;
        if waiting.get_mut().is_empty() {
            kept.clear();
        }
        if !kept.last().is_some_and(|last| Arc::ptr_eq(last, atoms)) {
            kept.push(atoms.clone());
        }
        waiting.get_mut().insert(id, (predicate, clauses));
    }
}
