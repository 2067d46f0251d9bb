//! The rows of a relation, as the clauses of its predicate.

use plc_ir::program::PredId;
use plc_ir::{Compound, Term, atom};
use plc_store::specs::SpecError;
use plc_store::{ClauseRef, Position, Predicate};

use super::{RelationId, RowId};
use crate::core::error::Result;
use crate::core::terms::is_acyclic;
use crate::program::Database;

/// Marks the `slot` of a reference to a row, whose other bits are the relation. `born` is the row.
pub(crate) const ROW_SLOT: u32 = 1 << 31;

pub(crate) fn row_of(reference: ClauseRef) -> Option<(RelationId, RowId)> {
    (reference.slot & ROW_SLOT != 0).then_some((reference.slot & !ROW_SLOT, reference.born))
}

impl Database {
    /// A term that the storage can encode.
    pub(crate) fn want_fact(&mut self, term: Term) -> Result<Compound> {
        if !is_acyclic(term) {
            return Err(self.spec_error(SpecError::Cyclic));
        }
        self.check_unfolded_size(term)?;
        self.want_compound(term)
    }

    #[cold]
    pub(crate) fn add_to_relation(
        &mut self,
        pred: PredId,
        head: Term,
        body: Term,
        position: Position,
    ) -> Result<ClauseRef> {
        let relation = self.program.store.predicate(pred).relation.expect("the predicate is a relation");
        if body.as_atom() != Some(atom!("true")) {
            let error = self.predicate_error("add_rule_to", "relation", pred);
            return Err(self.explained(error, "a relation holds only facts"));
        }
        let fact = self.want_fact(head)?;
        let row = self.with_storage(|storage, terms| {
            storage.add(relation, fact, position == Position::First, terms.atoms)
        })?;
        Ok(ClauseRef { pred, slot: ROW_SLOT | relation, born: row })
    }

    pub(crate) fn for_each_fact(&mut self, pred: PredId, mut visit: impl FnMut(Term)) -> Result<()> {
        let Predicate { relation, functor, .. } = *self.program.store.predicate(pred);
        let goal = self.heap.skeleton(functor);
        relation.map_or(Ok(()), |relation| {
            self.for_each_row(relation, goal, |_, _, fact| {
                visit(fact);
                Ok(())
            })
        })
    }

    /// `retractall/1`, as one transaction.
    #[cold]
    pub(crate) fn erase_rows(&mut self, relation: RelationId, head: Term) -> Result<()> {
        let is_outermost = self.with_storage(|storage, _| {
            let is_outermost = !storage.is_in_transaction();
            if is_outermost { storage.begin().map(|()| true) } else { Ok(false) }
        })?;
        let erased = self.for_each_row(relation, head, |m, row, fact| match m.can_unify(fact, head) {
            true => m.with_storage(|storage, _| storage.erase(relation, row).map(drop)),
            false => Ok(()),
        });
        let ended =
            if is_outermost { self.with_storage(|storage, _| storage.end(erased.is_ok())) } else { Ok(()) };
        erased.and(ended)
    }

    /// Visits the rows that may unify with `goal`. `visit` must not keep or bind their terms.
    fn for_each_row(
        &mut self,
        relation: RelationId,
        goal: Term,
        mut visit: impl FnMut(&mut Database, RowId, Term) -> Result<()>,
    ) -> Result<()> {
        let (goal, top, mut rows) = (self.want_fact(goal)?, self.heap.top(), Vec::new());
        let search = self.with_storage(|storage, terms| storage.search(relation, goal, terms, &mut rows))?;
        let mut unfinished = search;
        let outcome = (|| loop {
            rows.drain(..).try_for_each(|(row, fact)| visit(self, row, fact))?;
            // SAFETY: only the rows just visited lie above `top`.
            unsafe { self.heap.set_top(top) };
            let Some(search) = unfinished else { return Ok(()) };
            let has_more = self.with_storage(|storage, terms| storage.resume(search, terms, &mut rows))?;
            unfinished = has_more.then_some(search);
        })();
        if let (Some(search), Some(storage)) = (search, &mut self.relations) {
            storage.close(search);
        }
        outcome
    }
}
