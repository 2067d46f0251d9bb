//! A log of the clauses that observed predicates have gained and lost, for whatever was computed from them.

use plc_ir::Atom;
use plc_ir::program::PredId;
use plc_ir::pvm::Clause;

use super::Store;

/// A log that nobody takes starts afresh at this many words.
const MAX_WORDS: usize = 1 << 20;

#[derive(Default)]
pub(super) struct Log {
    changes: Vec<(PredId, Box<[u64]>)>,
    words: usize,
    /// How many changes there have been in all.
    count: u64,
}

impl Log {
    pub(super) fn for_each_atom(&self, visit: &mut impl FnMut(Atom)) {
        self.changes.iter().for_each(|(_, code)| Clause::from_words(code).for_each_atom(&mut *visit));
    }
}

impl Store {
    #[inline(always)]
    pub(super) fn observe(&mut self, id: PredId, slot: u32) {
        if self.predicate(id).is_observed {
            self.log_change(id, slot);
        }
    }

    #[cold]
    fn log_change(&mut self, id: PredId, slot: u32) {
        let code: Box<[u64]> = self.block(id, slot).words().into();
        if self.log.words > MAX_WORDS {
            self.take_changes();
        }
        self.log.words += code.len();
        self.log.count += 1;
        self.log.changes.push((id, code));
    }

    /// How many changes have been logged, those that have been taken or dropped included.
    #[inline(always)]
    pub fn change_count(&self) -> u64 {
        self.log.count
    }

    /// The latest changes, each as the code of its clause.
    pub fn take_changes(&mut self) -> Vec<(PredId, Box<[u64]>)> {
        self.log.words = 0;
        std::mem::take(&mut self.log.changes)
    }
}
