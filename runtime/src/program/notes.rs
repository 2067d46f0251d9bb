//! Notes: dynamic facts in module `system`, in which the runtime keeps what a snapshot must carry.

use plc_frontend::pvm::decompile;
use plc_ir::program::{ClauseTerms, PredId};
use plc_ir::{Functor, Term, atom};
use plc_store::{Position, Source};

use super::Origin;
use super::terms::arguments;
use crate::core::error::Result;
use crate::core::{Core, Layer};
use crate::program::Database;

impl Database {
    pub(crate) fn add_note(&mut self, note: Term) -> Result<()> {
        self.add_note_at(note, Position::Last)
    }

    pub(crate) fn add_note_at(&mut self, note: Term, position: Position) -> Result<()> {
        let added = self.add_clause(atom!("system"), note, position, Origin::Assert)?;
        self.program.store.predicate_mut(added.pred).is_library = true;
        Ok(())
    }

    /// Copies of the notes with this functor, oldest first.
    pub(crate) fn notes(&mut self, functor: Functor) -> Vec<Term> {
        let Some(id) = self.program.store.lookup(atom!("system"), functor) else { return Vec::new() };
        self.clause_terms(id).into_iter().map(|clause| clause.head).collect()
    }

    /// Copies of the notes that unify with `pattern`, oldest first.
    pub(crate) fn notes_like(&mut self, pattern: Term) -> Vec<Term> {
        let id =
            pattern.as_callable().and_then(|head| self.program.store.lookup(atom!("system"), head.functor()));
        id.map_or(Vec::new(), |id| {
            self.clauses_like(id, pattern).into_iter().map(|(clause, _)| clause.head).collect()
        })
    }

    /// A copy of the clause in a slot.
    pub(crate) fn clause_at(&mut self, id: PredId, slot: u32) -> ClauseTerms {
        let Core { program, heap, .. } = self.core();
        decompile(program.store.block(id, slot).clause(), heap)
    }

    /// The slots of the clauses, in order, with their places.
    pub(crate) fn clause_slots(&self, id: PredId) -> Vec<(u32, Option<Source>)> {
        self.program.store.predicate(id).clauses().map(|(slot, block)| (slot, block.source())).collect()
    }

    /// Copies of all the clauses.
    pub(crate) fn clause_terms(&mut self, id: PredId) -> Vec<ClauseTerms> {
        let Core { program, heap, .. } = self.core();
        program.store.predicate(id).clauses().map(|(_, block)| decompile(block.clause(), heap)).collect()
    }

    /// Copies of the clauses whose heads unify with `head`, with their places.
    pub(crate) fn clauses_like(&mut self, id: PredId, head: Term) -> Vec<(ClauseTerms, Option<Source>)> {
        let Core { program, heap, .. } = self.core();
        let (mut found, mut cursor) = (Vec::new(), program.store.open(id, arguments(&head)));
        while let Some(at) = cursor {
            let candidate = program.store.next(at);
            found.push((decompile(candidate.block.clause(), heap), candidate.block.source()));
            cursor = candidate.rest;
        }
        found.retain(|(clause, _)| self.can_unify(clause.head, head));
        found
    }

    pub(crate) fn take_notes(&mut self, functor: Functor) -> Vec<Term> {
        let notes = self.notes(functor);
        self.clear_notes(functor);
        notes
    }

    pub(crate) fn clear_notes(&mut self, functor: Functor) {
        if let Some(id) = self.program.store.lookup(atom!("system"), functor) {
            self.program.store.remove_clauses(id);
        }
    }

    /// Removes the notes that unify with `pattern`.
    pub(crate) fn remove_notes(&mut self, pattern: Term) {
        let id =
            pattern.as_callable().and_then(|head| self.program.store.lookup(atom!("system"), head.functor()));
        if let Some(id) = id {
            self.erase_matching(id, pattern);
        }
    }
}
