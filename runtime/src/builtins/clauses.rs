//! Adding, finding and removing clauses. `library/system/database.pl` adds the backtracking.

use plc_ir::program::PredId;
use plc_ir::{Functor, Term, atom};
use plc_store::specs::Parts;
use plc_store::{ClauseRef, Cursor, Kind, Match, Position};

use super::builtins;
use crate::program::Origin;
use crate::program::terms::{arguments, as_cursor, as_reference, cursor_term, reference_term};
use crate::core::error::Result;
use crate::machine::Machine;
use crate::core::Layer;
use crate::program::relations::row_of;
use crate::core::Core;

builtins! {
    /// (:Clause) Adds Clause before the other clauses of its predicate.
    iso Det "asserta" [Changes(Clauses, 0), Defines, Asserts] fn asserta(m, clause) {
        m.add_clause(atom!("user"), clause, Position::First, Origin::Assert).map(|_| true)
    }

    /// (:Clause) Adds Clause after the other clauses of its predicate.
    iso Det "assertz" [Changes(Clauses, 0), Defines, Asserts] fn assertz(m, clause) {
        m.add_clause(atom!("user"), clause, Position::Last, Origin::Assert).map(|_| true)
    }

    /// (:Clause) The same as assertz/1.
    ext Det "assert" [Changes(Clauses, 0), Defines, Asserts] fn assert(m, clause) {
        assertz(m, clause)
    }

    /// (:Clause, -Reference) As asserta/1, and Reference names the new clause.
    ext Det "asserta" [Changes(Clauses, 0), Defines, Asserts] fn asserta_named(m, clause, reference) {
        assert_named(m, clause, Position::First, reference)
    }

    /// (:Clause, -Reference) As assertz/1, and Reference names the new clause.
    ext Det "assertz" [Changes(Clauses, 0), Defines, Asserts] fn assertz_named(m, clause, reference) {
        assert_named(m, clause, Position::Last, reference)
    }

    /// (:Clause, -Reference) The same as assertz/2.
    ext Det "assert" [Changes(Clauses, 0), Defines, Asserts] fn assert_last_named(m, clause, reference) {
        assert_named(m, clause, Position::Last, reference)
    }

    /// (:Head) Removes every clause whose head unifies with Head. An undefined predicate becomes dynamic.
    iso Det "retractall" [Changes(Clauses, 0), Defines] fn retractall(m, head) {
        let (module, head) = m.strip_module(atom!("user"), head)?;
        let functor = m.want_callable(head)?.functor();
        let id = match m.find_predicate(module, functor) {
            Some(id) if m.program.store.predicate(id).kind == Kind::Dynamic => id,
            _ => m.define_dynamic(module, functor)?,
        };
        match m.program.store.predicate(id).relation {
            Some(relation) => m.erase_rows(relation, head)?,
            None => m.erase_matching(id, head),
        }
        Ok(true)
    }

    /// (+Reference) Removes the clause or record that Reference names. Fails if it is gone already.
    ext Det "erase" [Changes(Clauses, 0), Erases] fn erase(m, reference) {
        if let Some((relation, row)) = as_reference(reference).and_then(row_of) {
            return m.with_storage(|storage, _| storage.erase(relation, row));
        }
        let Some(ClauseRef { pred, slot, .. }) = follow(m, reference)? else { return Ok(false) };
        if m.program.store.predicate(pred).kind != Kind::Dynamic {
            return Err(m.predicate_error("modify", "static_procedure", pred));
        }
        m.erase_clause(pred, slot);
        Ok(true)
    }

    /// (:Clause, -Cursor) Retracts the only candidate and gives [], or gives a cursor at the first of several.
    lib Det "$retract_first" [Reads(Clauses, 0), Changes(Clauses, 0)] fn retract_first(m, clause, cursor) {
        let target = m.on_behalf_of("retract", 1, |m| retract_target(m, clause))?;
        let Some((id, parts)) = target else { return Ok(false) };
        start(m, id, parts, cursor, |m, slot| Ok(retract_found(m, id, slot, parts)))
    }

    /// (+Cursor, :Clause) Retracts the clause at Cursor if it unifies with Clause.
    lib Det "$retract_at" [Erases] fn retract_at(m, cursor, clause) {
        let Some((cursor, slot)) = current(m, cursor) else { return Ok(false) };
        let parts = Parts::of_clause(atom!("user"), clause).map_err(|error| m.spec_error(error))?;
        Ok(retract_found(m, cursor.pred, slot, parts))
    }

    /// (:Head, ?Body, -Cursor) Unifies with the only candidate and gives [], or gives a cursor at the first of several.
    lib Det "$clause_first" [Reads(Clauses, 0)] fn clause_first(m, head, body, cursor) {
        let target = m.on_behalf_of("clause", 2, |m| clause_target(m, head, body))?;
        let Some((id, parts)) = target else { return Ok(false) };
        start(m, id, parts, cursor, |m, slot| Ok(m.unify_clause(id, slot, parts.head, body)))
    }

    /// (:Head, ?Body, -Cursor) Cursor is at the first clause that may match.
    lib Det "$clause_cursor" [Reads(Clauses, 0)] fn clause_cursor(m, head, body, cursor) {
        let target = m.on_behalf_of("clause", 3, |m| clause_target(m, head, body))?;
        let Some((id, parts)) = target else { return Ok(false) };
        if let Some(relation) = m.program.store.predicate(id).relation {
            return Ok(m.unify(cursor, Term::small(relation.into())));
        }
        let opened = m.program.store.open(id, arguments(&parts.head));
        Ok(opened.is_some_and(|opened| keep(m, opened, cursor)))
    }

    /// (+Cursor, :Head, ?Body) The clause at Cursor unifies with Head and Body.
    lib Det "$clause_at" fn clause_at(m, cursor, head, body) {
        let Some((cursor, slot)) = current(m, cursor) else { return Ok(false) };
        let (_, head) = m.strip_module(atom!("user"), head)?;
        Ok(m.unify_clause(cursor.pred, slot, head, body))
    }

    /// (+Cursor, -Rest) Rest is at the next candidate. Fails at the last.
    lib Det "$cursor_rest" fn cursor_rest(m, cursor, rest) {
        let Some(next) = current(m, cursor).and_then(|(cursor, ..)| m.program.store.next(cursor).rest) else {
            return Ok(false);
        };
        let next = cursor_term(&mut m.heap, next);
        Ok(m.unify(rest, next))
    }

    /// (+Cursor, -Reference) Reference names the clause at Cursor.
    lib Det "$cursor_reference" fn cursor_reference(m, cursor, reference) {
        let Some((cursor, slot)) = current(m, cursor) else { return Ok(false) };
        let named = m.program.store.reference(cursor.pred, slot);
        let named = reference_term(&mut m.heap, named);
        Ok(m.unify(reference, named))
    }

    /// (+Reference, -Module, -Head, -Body) Takes apart the clause that Reference names. Fails if it is erased.
    lib Det "$referenced_clause" fn referenced_clause(m, reference, module, head, body) {
        if let Some((named, (relation, row))) = as_reference(reference).and_then(|named| Some((named, row_of(named)?))) {
            let Some(fact) = m.with_storage(|storage, terms| storage.row(relation, row, terms))? else { return Ok(false) };
            let owner = m.program.store.predicate(named.pred).module;
            return Ok(m.unify(module, owner.into()) && m.unify(head, fact) && m.unify(body, atom!("true").into()));
        }
        let Some(ClauseRef { pred, slot, .. }) = follow(m, reference)? else { return Ok(false) };
        let owner = m.program.store.predicate(pred).module;
        Ok(m.unify(module, owner.into()) && m.unify_clause(pred, slot, head, body))
    }

    /// (+Module, +Head, -References) Lists the clauses of a predicate, even a private one. Fails for a relation on disk.
    lib Det "$clause_references" [Reads(Clauses, 1)] fn clause_references(m, module, head, references) {
        let (module, functor) = (m.want_atom(module)?, m.want_callable(head)?.functor());
        let Some(id) = m.find_predicate(module, functor) else { return Ok(false) };
        if m.program.store.predicate(id).relation.is_some() {
            return Ok(false);
        }
        let id = m.program.store.as_written(id, &m.program.atoms);
        let Core { heap, program, .. } = m.core();
        let clauses = program.store.predicate(id).clauses().map(|(slot, _)| program.store.reference(id, slot));
        let named: Vec<Term> = clauses.map(|reference| reference_term(heap, reference)).collect();
        let list = m.heap.list(&named);
        Ok(m.unify(references, list))
    }

    /// (+Reference, -File, -Line) Says where a clause was read. Fails for one that was asserted.
    lib Det "$clause_source" fn clause_source(m, reference, file, line) {
        let Some(ClauseRef { pred, slot, .. }) = follow(m, reference)? else { return Ok(false) };
        let Some(source) = m.program.store.block(pred, slot).source() else { return Ok(false) };
        Ok(m.unify(file, source.file.into()) && m.unify(line, Term::small(source.line.into())))
    }
}

fn assert_named(m: &mut Machine, clause: Term, position: Position, reference: Term) -> Result<bool> {
    if !reference.is_var() {
        return Err(m.uninstantiation_error(reference));
    }
    let added = m.add_clause(atom!("user"), clause, position, Origin::Assert)?;
    let named = reference_term(&mut m.heap, added);
    Ok(m.unify(reference, named))
}

fn follow(m: &mut Machine, reference: Term) -> Result<Option<ClauseRef>> {
    let reference = as_reference(reference).ok_or_else(|| m.expected("db_reference", reference))?;
    Ok(m.program.store.follow(reference).map(|_| reference))
}

#[inline]
fn current(m: &Machine, cursor: Term) -> Option<(Cursor, u32)> {
    let cursor = as_cursor(cursor)?;
    m.program.store.current(cursor).map(|slot| (cursor, slot))
}

#[inline]
fn keep(m: &mut Machine, opened: Cursor, cursor: Term) -> bool {
    m.program.store.keep(opened);
    let opened = cursor_term(&mut m.heap, opened);
    m.unify(cursor, opened)
}

/// Begins a search. With one candidate, which is the common case, `only` finishes it at once.
/// For a relation on disk, the cursor is its number.
#[inline(always)]
fn start(
    m: &mut Machine,
    id: PredId,
    parts: Parts,
    cursor: Term,
    only: impl FnOnce(&mut Machine, u32) -> Result<bool>,
) -> Result<bool> {
    if let Some(relation) = m.program.store.predicate(id).relation {
        return Ok(m.unify(cursor, Term::small(relation.into())));
    }
    let Some(opened) = m.program.store.open(id, arguments(&parts.head)) else { return Ok(false) };
    let Match { slot, rest, .. } = m.program.store.next(opened);
    if rest.is_some() {
        return Ok(keep(m, opened, cursor));
    }
    Ok(only(m, slot)? && m.unify(cursor, Term::NIL))
}

#[inline]
fn retract_found(m: &mut Machine, id: PredId, slot: u32, parts: Parts) -> bool {
    let unifies = m.unify_clause(id, slot, parts.head, parts.body);
    if unifies {
        m.erase_clause(id, slot);
    }
    unifies
}

/// The predicate that `retract/1` searches, if there is one.
#[inline]
fn retract_target(m: &mut Machine, clause: Term) -> Result<Option<(PredId, Parts)>> {
    let parts = Parts::of_clause(atom!("user"), clause).map_err(|error| m.spec_error(error))?;
    let Some(id) = m.find_predicate(parts.module, parts.functor) else {
        return refuse_control(m, parts.functor, "modify", "static_procedure");
    };
    match m.program.store.predicate(id).kind {
        Kind::Dynamic => Ok(Some((id, parts))),
        _ if m.is_replaceable(id) => Ok(None),
        _ => Err(m.predicate_error("modify", "static_procedure", id)),
    }
}

/// The predicate that `clause/2` searches, if there is one.
#[inline]
fn clause_target(m: &mut Machine, head: Term, body: Term) -> Result<Option<(PredId, Parts)>> {
    let parts = Parts::new(atom!("user"), head, body).map_err(|error| m.spec_error(error))?;
    if m.is_iso() && !body.is_var() {
        m.want_callable(body)?;
    }
    let Some(id) = m.find_predicate(parts.module, parts.functor) else {
        return refuse_control(m, parts.functor, "access", "private_procedure");
    };
    let predicate = m.program.store.predicate(id);
    let is_system = predicate.is_library && predicate.module == atom!("system");
    match predicate.kind {
        Kind::Dynamic => Ok(Some((id, parts))),
        Kind::Static if !m.is_iso() && !is_system => Ok(Some((m.program.store.as_written(id, &m.program.atoms), parts))),
        _ if m.is_iso() && m.is_replaceable(id) => Ok(None),
        _ => Err(m.predicate_error("access", "private_procedure", id)),
    }
}

fn refuse_control<T>(m: &mut Machine, functor: Functor, action: &str, kind: &str) -> Result<Option<T>> {
    if !crate::program::Database::is_control(functor) {
        return Ok(None);
    }
    let culprit = m.indicator(functor);
    Err(m.permission_error(action, kind, culprit))
}
