//! The primitives of `library/transactions.pl`.

use plc_ir::Term;
use plc_store::{Change, Position};

use crate::execution::builtin::builtins;
use crate::machine::Machine;
use crate::program::terms::reference_term;

pub(super) fn set_up(_: &mut Machine) {}

builtins! {
    /// () Begins a transaction.
    lib Det "$transaction_begin" fn begin(m) {
        m.program.store.begin_transaction();
        Ok(true)
    }

    /// (+Keep) Ends the innermost transaction, and takes its changes back unless Keep is true.
    lib Det "$transaction_end" [Erases] fn end(m, keep) {
        if m.boolean_of(keep) == Some(true) { m.program.store.commit() } else { m.program.store.roll_back() }
        if m.program.store.is_reclaim_due() {
            m.request_poll();
        }
        Ok(true)
    }

    /// (-Updates) Updates has asserta(Reference), assertz(Reference) or erased(Reference) for each change of the innermost transaction.
    ext Det "transaction_updates" fn transaction_updates(m, updates) {
        let Some(changes) = m.program.store.transaction_changes().map(Vec::from_iter) else { return Ok(false) };
        let describe = |change| {
            let (name, clause) = match change {
                Change::Added(clause, Position::First) => ("asserta", clause),
                Change::Added(clause, Position::Last) => ("assertz", clause),
                Change::Erased(clause) => ("erased", clause),
            };
            let reference = reference_term(&mut m.heap, clause);
            m.compound(name, &[reference])
        };
        let described: Vec<Term> = changes.into_iter().map(describe).collect();
        Ok(m.unify_list(updates, &described))
    }
}
