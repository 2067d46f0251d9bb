//! Cursors and clause references as Prolog terms.

use plc_ir::program::PredId;
use plc_ir::{Functor, Heap, Term, atom, functor};
use plc_store::{ClauseRef, Cursor};

/// A cursor that library code holds. It keeps its clauses while a frame or a choice point has it.
pub(super) const CURSOR: Functor = functor!("$cursor", 4);

#[inline]
pub(crate) fn cursor_term(heap: &mut Heap, cursor: Cursor) -> Term {
    heap.compound(CURSOR.name(), &cursor.to_terms())
}

#[inline]
pub(crate) fn as_cursor(term: Term) -> Option<Cursor> {
    term.args_of(CURSOR.name()).map(Cursor::from_terms)
}

pub(crate) fn reference_term(heap: &mut Heap, ClauseRef { pred, slot, born }: ClauseRef) -> Term {
    heap.compound(atom!("$clause"), &[born as i64, pred.0.into(), slot.into()].map(Term::small))
}

pub(crate) fn as_reference(term: Term) -> Option<ClauseRef> {
    let [born, pred, slot] = term.args_of(atom!("$clause"))?.map(Term::as_small);
    Some(ClauseRef { pred: PredId(pred?.try_into().ok()?), slot: slot?.try_into().ok()?, born: born? as u64 })
}

/// The arguments of a head, in place: bind nothing while they are in use. An atom has none.
#[inline(always)]
pub(crate) fn arguments(head: &Term) -> &[Term] {
    // SAFETY: a compound term has a cell for each argument.
    head.as_compound().map_or(&[], |head| unsafe { std::slice::from_raw_parts(head.cells(), head.arity()) })
}
