//! Notes: dynamic facts in module `system`, in which the runtime keeps what a snapshot must carry.

use plc_frontend::pvm::decompile;
use plc_ir::{Functor, Term, atom};

use super::Origin;
use crate::error::Result;
use crate::machine::Machine;
use crate::store::Position;

impl Machine {
    pub fn add_note(&mut self, note: Term) -> Result<()> {
        let added = self.add_clause(atom!("system"), note, Position::Last, Origin::Assert)?;
        self.store.predicate_mut(added.pred).is_library = true;
        Ok(())
    }

    /// Copies of the notes with this functor, oldest first.
    pub fn notes(&mut self, functor: Functor) -> Vec<Term> {
        let Some(id) = self.store.lookup(atom!("system"), functor) else { return Vec::new() };
        let clauses = self.store.predicate(id).clauses();
        clauses.map(|(_, block)| decompile(block.clause(), &mut self.heap).head).collect()
    }

    pub fn clear_notes(&mut self, functor: Functor) {
        if let Some(id) = self.store.lookup(atom!("system"), functor) {
            self.store.remove_clauses(id);
        }
    }

    /// Removes the notes that unify with `pattern`.
    pub fn remove_notes(&mut self, pattern: Term) {
        let id = pattern.as_callable().and_then(|head| self.store.lookup(atom!("system"), head.functor()));
        if let Some(id) = id {
            self.erase_matching(id, pattern);
        }
    }
}
