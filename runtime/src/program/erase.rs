//! Erasing clauses, and showing the store what still needs them.

use plc_ir::program::PredId;
use plc_ir::{Tag, Term};
use plc_store::{Match, Roots};
use smallvec::SmallVec;

use super::terms::{CURSOR, arguments};
use crate::core::Layer;
use crate::program::Database;

impl Database {
    #[inline]
    pub(crate) fn erase_clause(&mut self, pred: PredId, slot: u32) {
        self.program.store.erase(pred, slot);
        if self.program.store.is_reclaim_due() {
            self.request_poll();
        }
    }

    /// Erases the clauses whose heads unify with `head`, which is callable.
    pub(crate) fn erase_matching(&mut self, id: PredId, head: Term) {
        let args = arguments(&head);
        let is_general = args.iter().enumerate().all(|(position, arg)| {
            arg.is_var() && args[..position].iter().all(|earlier| earlier.deref() != arg.deref())
        });
        let mut doomed: SmallVec<[u32; 8]> = SmallVec::new();
        let mut cursor = self.program.store.open(id, args);
        while let Some(at) = cursor {
            let Match { slot, rest, .. } = self.program.store.next(at);
            let unifies = |m: &mut Database| {
                let stored = m.clause_at(id, slot).head;
                m.can_unify(stored, head)
            };
            // SAFETY: the trial leaves no binding, so nothing refers to the decompiled clause.
            if is_general || unsafe { self.with_scratch_heap(unifies) } {
                doomed.push(slot);
            }
            cursor = rest;
        }
        doomed.into_iter().for_each(|slot| self.erase_clause(id, slot));
    }

    /// Frees erased clauses, if there are enough of them. Call it only from a poll: every running
    /// clause must then have a pointer into it on the stack or in the continuation register.
    #[inline]
    pub(crate) fn reclaim_clauses(&mut self, live_args: usize) {
        if self.program.store.is_reclaim_due() {
            self.reclaim_clauses_now(live_args);
        }
    }

    #[cold]
    pub(crate) fn reclaim_clauses_now(&mut self, live_args: usize) {
        let mut roots = self.program.store.new_roots();
        let args = self.regs.args[..live_args].iter().chain(self.rooted_terms()).map(|arg| arg.bits());
        // SAFETY: native roots are slots of frames that are still running.
        let args = args.chain(self.memory.native_roots.iter().map(|root| unsafe { **root }.bits()));
        let mut below = 0;
        for word in self.stack_words().iter().copied().chain(args).chain([self.regs.continuation as u64]) {
            roots.add(word, below);
            self.add_cursor_term(&mut roots, word);
            below = word;
        }
        // A cursor runs downwards on a stack, and upwards on a heap.
        for word in self.parked_words() {
            roots.add(word, below);
            roots.add(below, word);
            below = word;
        }
        // SAFETY: at a poll, all that will run again hangs from the words just scanned.
        unsafe { self.program.store.reclaim(roots) };
    }

    /// `word` may be stale, so every step is checked against the bounds of the heap.
    #[inline]
    fn add_cursor_term(&self, roots: &mut Roots, mut word: u64) {
        // A cursor is bound to a fresh variable, which few others can have been bound to.
        const MAX_REFERENCES: usize = 8;
        let (base, top) = (self.heap.base(), self.heap.top());
        // SAFETY: every cell between the base and the top of the heap is mapped.
        let read = |cell: *mut Term| (base..top).contains(&cell).then(|| unsafe { *cell }.bits());
        for _ in 0..MAX_REFERENCES {
            // SAFETY: the term is only asked for its tag and its address.
            let term = unsafe { Term::from_bits(word) };
            match (term.tag(), term.cell()) {
                (Tag::Ref, cell) => word = read(cell).unwrap_or(0),
                (Tag::Struct, cell) if read(cell) == Some(CURSOR.bits()) => {
                    let [first, second] = [1, 2].map(|index| read(cell.wrapping_add(index)).unwrap_or(0));
                    return roots.add(first, second);
                }
                _ => return,
            }
        }
    }
}
