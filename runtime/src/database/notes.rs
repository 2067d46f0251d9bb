//! Notes: dynamic facts in module `system`, in which the runtime keeps what a snapshot must carry.

use plc_frontend::pvm::decompile;
use plc_ir::program::{ClauseTerms, PredId};
use plc_ir::{Functor, Term, atom};

use super::Origin;
use super::terms::arguments;
use crate::error::Result;
use crate::machine::Machine;
use crate::store::{Position, Source};

impl Machine {
    pub fn add_note(&mut self, note: Term) -> Result<()> {
        self.add_note_at(note, Position::Last)
    }

    pub fn add_note_at(&mut self, note: Term, position: Position) -> Result<()> {
        let added = self.add_clause(atom!("system"), note, position, Origin::Assert)?;
        self.store.predicate_mut(added.pred).is_library = true;
        Ok(())
    }

    /// Copies of the notes with this functor, oldest first.
    pub fn notes(&mut self, functor: Functor) -> Vec<Term> {
        let Some(id) = self.store.lookup(atom!("system"), functor) else { return Vec::new() };
        let clauses = self.store.predicate(id).clauses();
        clauses.map(|(_, block)| decompile(block.clause(), &mut self.heap).head).collect()
    }

    /// Copies of the notes that unify with `pattern`, oldest first.
    pub fn notes_like(&mut self, pattern: Term) -> Vec<Term> {
        let id = pattern.as_callable().and_then(|head| self.store.lookup(atom!("system"), head.functor()));
        id.map_or(Vec::new(), |id| {
            self.clauses_like(id, pattern).into_iter().map(|(clause, _)| clause.head).collect()
        })
    }

    /// Copies of the clauses whose heads unify with `head`, with their places.
    pub fn clauses_like(&mut self, id: PredId, head: Term) -> Vec<(ClauseTerms, Option<Source>)> {
        let (mut found, mut cursor) = (Vec::new(), self.store.open(id, arguments(&head)));
        while let Some(candidate) = cursor.map(|cursor| self.store.next(cursor)) {
            found.push((decompile(candidate.block.clause(), &mut self.heap), candidate.block.source()));
            cursor = candidate.rest;
        }
        found.retain(|(clause, _)| self.can_unify(clause.head, head));
        found
    }

    pub fn take_notes(&mut self, functor: Functor) -> Vec<Term> {
        let notes = self.notes(functor);
        self.clear_notes(functor);
        notes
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
