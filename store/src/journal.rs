//! Transactions: the changes to dynamic predicates that may yet be taken back.
//!
//! A clause that a transaction erases stays linked, so it comes back in its place and with its reference.

use plc_ir::atom;
use plc_ir::program::PredId;

use super::{ClauseRef, Kind, Position, Store};

#[derive(Clone, Copy)]
pub enum Change {
    Added(ClauseRef, Position),
    Erased(ClauseRef),
}

#[derive(Default)]
pub(super) struct Journal {
    changes: Vec<Change>,
    /// For each predicate that has been added to, the generation of the first addition.
    first_additions: Vec<(PredId, u64)>,
}

impl Journal {
    pub(super) fn bytes(&self) -> usize {
        size_of::<Journal>() + size_of_val(&*self.changes)
    }
}

impl Store {
    pub fn begin_transaction(&mut self) {
        self.journals.push(Journal::default());
    }

    /// How many transactions are open.
    pub fn transaction_depth(&self) -> usize {
        self.journals.len()
    }

    /// The changes of the innermost transaction, in order, without those that cancel out.
    pub fn transaction_changes(&self) -> Option<impl Iterator<Item = Change>> {
        let stands = |change: &Change| match *change {
            Change::Added(clause, _) => self.follow(clause).is_some(),
            Change::Erased(_) => true,
        };
        Some(self.journals.last()?.changes.iter().copied().filter(stands))
    }

    /// Hands the changes of the innermost transaction to the one around it, or makes them final.
    pub fn commit(&mut self) {
        for change in self.journals.pop().unwrap_or_default().changes {
            if let (false, Change::Erased(clause)) = (self.note_change(change), change) {
                self.bury(clause.pred, clause.slot);
            }
        }
    }

    /// Takes back the changes of the innermost transaction. No search that it began may go on.
    pub fn roll_back(&mut self) {
        for change in self.journals.pop().unwrap_or_default().changes.into_iter().rev() {
            let (Change::Added(changed, _) | Change::Erased(changed)) = change;
            self.note_new_clauses(changed.pred);
            match change {
                Change::Added(clause, _) if self.follow(clause).is_some() => {
                    self.predicate_mut(clause.pred).table.erase(clause.slot);
                    self.observe(clause.pred, clause.slot);
                    self.bury(clause.pred, clause.slot);
                }
                Change::Added(..) => {}
                // The predicate may have been abolished, or replaced by a file.
                Change::Erased(clause) if self.predicate(clause.pred).kind != Kind::Dynamic => {
                    self.bury(clause.pred, clause.slot);
                }
                Change::Erased(clause) => {
                    self.predicate_mut(clause.pred).table.revive(clause.slot);
                    self.observe(clause.pred, clause.slot);
                }
            }
        }
    }

    /// Says whether the innermost transaction has kept the change. What plc stores for itself is no part of one.
    #[cold]
    pub(super) fn note_change(&mut self, change: Change) -> bool {
        let (Change::Added(clause, _) | Change::Erased(clause)) = change;
        let predicate = self.predicate(clause.pred);
        let is_ours = predicate.is_library && predicate.module != atom!("user");
        let counts = predicate.kind == Kind::Dynamic && predicate.relation.is_none() && !is_ours;
        let Some(journal) = self.journals.last_mut().filter(|_| counts) else { return false };
        let first = journal.first_additions.iter().find(|&&(pred, _)| pred == clause.pred);
        match (change, first) {
            (Change::Added(..), None) => journal.first_additions.push((clause.pred, clause.born)),
            (Change::Erased(_), Some(&(_, first))) if clause.born >= first => return false,
            _ => {}
        }
        journal.changes.push(change);
        true
    }
}
