//! Tables and their conditions as terms.

use plc_ir::{Term, atom};

use super::answers::{Truth, parts, row_terms, unify_row};
use super::calls::{self, call_terms};
use super::delays::Literal;
use super::{Status, TableId, Tables, Validity};
use crate::core::error::Result;
use crate::core::{Core, Layer};
use crate::machine::Machine;

impl Tables {
    /// Whether it has been evaluated, and has not been abolished since.
    pub(super) fn exists(&self, id: TableId) -> bool {
        let is_kept = |table: &super::Table| table.validity != Validity::Stale || table.links.is_some();
        self.tables.get(id).is_some_and(|table| table.status != Status::Fresh && is_kept(table))
    }

    pub(super) fn status_name(&self, id: TableId) -> &'static str {
        match (self.tables[id].status, self.tables[id].validity) {
            (Status::Complete, Validity::Valid) => "complete",
            (Status::Complete, _) => "invalid",
            _ => "incomplete",
        }
    }

    /// The undefined answers that a literal is about, each as `Literal-Conditions`.
    pub(super) fn rules_for(&self, m: &mut Core, literal: Literal) -> Vec<Term> {
        let (Literal::Answer(handle, _) | Literal::Absence(handle)) = literal;
        let Some(table) = self.table_of(handle) else { return Vec::new() };
        let numbers = match literal {
            Literal::Answer(_, number) => number as usize..number as usize + 1,
            Literal::Absence(_) => 0..table.answers.rows.len(),
        };
        let rule = |number: usize| {
            let mut ways = Vec::new();
            for condition in table.answers.conditions(number) {
                let literals: Vec<Term> = condition.iter().map(|literal| literal.term(m)).collect();
                ways.push(m.heap.list(&literals));
            }
            let pair = [Literal::Answer(handle, number as u32).term(m), m.heap.list(&ways)];
            m.heap.compound(atom!("-"), &pair)
        };
        numbers.filter(|&number| table.answers.mark(number).truth == Truth::Undefined).map(rule).collect()
    }
}

/// The table of a variant of `goal`.
pub(super) fn table_of_variant(machine: &mut Machine, goal: Term) -> Result<Option<TableId>> {
    let (declared, goal) = calls::resolve(machine, goal)?;
    let (tables, m) = machine.resident::<Tables>();
    tables.set_row(m, call_terms(declared.predicate, goal.args()).iter().copied())?;
    Ok(tables.call_index.find(&tables.calls, &tables.row).filter(|&id| tables.exists(id)))
}

/// The tables whose calls unify with `pattern`, or all if that is unbound.
pub(super) fn tables_like(machine: &mut Machine, pattern: Term) -> Result<Vec<TableId>> {
    let wanted = if pattern.is_var() { None } else { Some(calls::resolve(machine, pattern)?) };
    let (tables, m) = machine.resident::<Tables>();
    let fits = |&id: &TableId| {
        let Some((declared, goal)) = &wanted else { return true };
        let unifies = |m: &mut Core| {
            let args = row_terms(m, tables.calls.get(id), 1 + goal.arity());
            let (args, wanted) = (m.heap.list(&args[1..]), m.heap.list_with_tail(goal.args(), Term::NIL));
            m.can_unify(args, wanted)
        };
        // SAFETY: the trial leaves no binding.
        tables.predicate_of(id) == declared.predicate && unsafe { m.with_scratch_heap(unifies) }
    };
    Ok((0..tables.tables.len()).filter(|&id| tables.exists(id)).filter(fits).collect())
}

/// `Module:Goal` for an answer, or `tnot(Module:Goal)`, unless the table has gone.
pub(super) fn goal_of(machine: &mut Machine, literal: Literal) -> Option<Term> {
    let (Literal::Answer(handle, _) | Literal::Absence(handle)) = literal;
    machine.resident::<Tables>().0.table_of(handle)?;
    let (goal, answer) = calls::load(machine, handle.table());
    let (tables, m) = machine.resident::<Tables>();
    let Literal::Answer(_, number) = literal else { return Some(m.heap.compound(atom!("tnot"), &[goal])) };
    let table = &tables.tables[handle.table()];
    let is_there =
        (number as usize) < table.answers.rows.len() && parts(answer).len() == table.width as usize;
    (is_there && unify_row(m, table.answers.rows.get(number as usize), parts(answer))).then_some(goal)
}
