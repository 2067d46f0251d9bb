//! The calls that incremental tables have made of dynamic predicates, and the changes that match them.

use plc_frontend::pvm::decompile;
use plc_ir::Term;
use plc_ir::program::PredId;
use plc_ir::pvm::{Clause, term_key};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::answers::row_terms;
use super::calls::call_terms;
use super::dependencies::{Readers, Source};
use super::rows::{RowIndex, Rows};
use super::{TableId, Tables};
use crate::core::error::Result;
use crate::core::terms::is_acyclic;
use crate::core::{Core, Layer};
use crate::machine::Machine;

/// The calls of one predicate.
#[derive(Default)]
struct Calls {
    /// By the first argument that is bound: by its principal functor.
    keyed: FxHashMap<usize, FxHashMap<u64, SmallVec<[u32; 2]>>>,
    general: Vec<u32>,
}

#[derive(Default)]
pub(super) struct Reads {
    calls: Rows,
    index: RowIndex,
    /// By call.
    readers: Vec<Readers>,
    by_predicate: FxHashMap<PredId, Calls>,
    /// How many of the store's changes have been heeded.
    changes: u64,
}

impl Reads {
    pub(super) fn calls(&self) -> impl Iterator<Item = &[u64]> {
        self.calls.iter()
    }

    /// The calls that a clause may match.
    fn candidates(&self, predicate: PredId, clause: Clause) -> Vec<u32> {
        let Some(calls) = self.by_predicate.get(&predicate) else { return Vec::new() };
        let mut found = calls.general.clone();
        for (&position, by_key) in &calls.keyed {
            match clause.arg_key(position) {
                Some(key) => found.extend(by_key.get(&key).into_iter().flatten()),
                None => found.extend(by_key.values().flatten()),
            }
        }
        found.retain(|&call| !self.readers[call as usize].is_empty());
        found
    }
}

/// A predicate that is `dynamic ... as incremental` is called.
pub(super) fn observe_call(machine: &mut Machine, predicate: PredId) -> Result<()> {
    let (tables, m) = machine.resident::<Tables>();
    if tables.evaluation.running().is_none_or(|running| running.tracking.is_none()) {
        return Ok(());
    }
    let args = SmallVec::<[Term; 8]>::from_slice(
        &m.regs.args[..m.program.store.predicate(predicate).functor.arity()],
    );
    tables.note_call(m, predicate, args)
}

impl Tables {
    /// The running table, which is incremental, depends on the clauses that match these arguments.
    fn note_call(&mut self, m: &mut Core, predicate: PredId, mut args: SmallVec<[Term; 8]>) -> Result<()> {
        self.heed_changes(m);
        // No row can hold these, and a more general call depends on no less.
        for arg in args.iter_mut().filter(|arg| crate::core::terms::is_pointer(arg.deref().bits())) {
            if m.has_attributes() && super::has_attributes(m, *arg) || !is_acyclic(*arg) {
                *arg = m.heap.var();
            }
        }
        self.set_row(m, call_terms(predicate, args.iter().copied()).iter().copied())?;
        let reads = &mut self.reads;
        let (call, is_new) = reads.index.intern(&mut reads.calls, &self.row);
        if is_new {
            m.program.store.predicate_mut(predicate).is_observed = true;
            self.words += self.row.len() + 8;
            reads.readers.push(Readers::new());
            let calls = reads.by_predicate.entry(predicate).or_default();
            match args.iter().enumerate().find_map(|(position, &arg)| Some((position, term_key(arg)?))) {
                Some((position, key)) => {
                    calls.keyed.entry(position).or_default().entry(key).or_default().push(call as u32)
                }
                None => calls.general.push(call as u32),
            }
        }
        if self.is_new_source(Source::Call(call)) {
            let readers = std::mem::take(&mut self.reads.readers[call]);
            self.reads.readers[call] = self.with_running_reader(readers);
        }
        Ok(())
    }

    /// The running table is that of a dynamic predicate, and depends on its own clauses.
    pub(super) fn note_own_clauses(&mut self, m: &mut Core, id: TableId, arity: usize) -> Result<()> {
        let args = SmallVec::from_slice(&row_terms(m, self.calls.get(id), 1 + arity)[1..]);
        self.note_call(m, self.predicate_of(id), args)
    }

    /// Makes the tables stale whose calls match a clause that has come or gone.
    #[inline]
    pub(super) fn heed_changes(&mut self, m: &mut Core) {
        if self.reads.changes != m.program.store.change_count() {
            self.heed_new_changes(m);
        }
    }

    #[cold]
    fn heed_new_changes(&mut self, m: &mut Core) {
        let count = m.program.store.change_count();
        let missed = count - std::mem::replace(&mut self.reads.changes, count);
        if self.reads.readers.is_empty() {
            return;
        }
        let changes = m.program.store.take_changes();
        // The log has overflowed, or another engine has taken from it.
        let Some(first) = changes.len().checked_sub(missed as usize) else {
            return (0..self.reads.readers.len()).for_each(|call| self.invalidate_call(call));
        };
        for (predicate, code) in &changes[first..] {
            let clause = Clause::from_words(code);
            let candidates = self.reads.candidates(*predicate, clause);
            let find_matches = |m: &mut Core| {
                let head = decompile(clause, &mut m.heap).head;
                self.matching_calls(m, head, candidates)
            };
            // SAFETY: trial unifications leave no binding, and only numbers are kept.
            unsafe { m.with_scratch_heap(find_matches) }
                .into_iter()
                .for_each(|call| self.invalidate_call(call));
        }
    }

    fn matching_calls(&self, m: &mut Core, head: Term, candidates: Vec<u32>) -> Vec<usize> {
        let Some(head) = head.as_callable() else { return Vec::new() };
        let args = m.heap.list_with_tail(head.args(), Term::NIL);
        let matches = |call: &usize| {
            let called = row_terms(m, self.reads.calls.get(*call), 1 + head.arity());
            let called = m.heap.list(&called[1..]);
            m.can_unify(called, args)
        };
        candidates.into_iter().map(|call| call as usize).filter(matches).collect()
    }

    /// As if a clause with this head had been added.
    pub(super) fn invalidate_matching(&mut self, m: &mut Core, predicate: PredId, head: Term) {
        let Some(calls) = self.reads.by_predicate.get(&predicate) else { return };
        let keyed = calls.keyed.values().flat_map(|by_key| by_key.values().flatten());
        let all = calls.general.iter().chain(keyed).copied().collect();
        self.matching_calls(m, head, all).into_iter().for_each(|call| self.invalidate_call(call));
    }

    fn invalidate_call(&mut self, call: usize) {
        let readers = std::mem::take(&mut self.reads.readers[call]);
        self.make_readers_stale(readers);
    }
}
