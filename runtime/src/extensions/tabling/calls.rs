//! From a goal to its table, and back.

use std::rc::Rc;

use plc_ir::program::PredId;
use plc_ir::term::TAG_BITS;
use plc_ir::{Compound, Term, atom};
use smallvec::SmallVec;

use super::answers::{Answers, Truth, row_terms};
use super::declarations::{self, Declared, Modes};
use super::{Status, Table, TableId, Tables, Validity, table_words};
use crate::core::Core;
use crate::core::error::Result;
use crate::core::terms::{is_pointer, variables};
use crate::machine::Machine;

pub(super) type Variables = SmallVec<[Term; 8]>;

/// What a goal finds.
pub(super) enum Found {
    Table(TableId, Variables),
    /// An argument with a mode is not a variable of its own. This goal has one there.
    General(Term),
    Untabled,
}

/// The declaration of a goal's predicate, and the goal without its module.
#[inline]
pub(super) fn resolve(m: &mut Machine, goal: Term) -> Result<(Rc<Declared>, Compound)> {
    let (module, goal) = m.strip_module(atom!("user"), goal)?;
    let goal = m.want_callable(goal)?;
    Ok((declarations::of_goal(m, module, goal.functor()), goal))
}

#[inline]
fn variables_of(m: &mut Core, terms: impl Iterator<Item = Term> + Clone) -> Variables {
    let mut found = Variables::new();
    for term in terms.clone().map(Term::deref).filter(|term| is_pointer(term.bits())) {
        if !term.is_var() || found.len() == found.inline_size() {
            return variables(m.heap.list_with_tail(terms, Term::NIL)).into();
        } else if !found.contains(&term) {
            found.push(term);
        }
    }
    found
}

/// The variables that an answer binds, or `None` unless each argument with a mode is one of its own.
#[inline]
pub(super) fn answer_variables(m: &mut Core, modes: Option<&Modes>, goal: Compound) -> Option<Variables> {
    let Some(Modes { positions, .. }) = modes else { return Some(variables_of(m, goal.args())) };
    let keys = goal.args().enumerate().filter(|(position, _)| !positions.contains(position));
    let mut found = variables_of(m, keys.map(|(_, key)| key));
    for value in positions.iter().map(|&position| goal.arg(position).deref()) {
        if !value.is_var() || found.contains(&value) || m.attributes(value).is_some() {
            return None;
        }
        found.push(value);
    }
    Some(found)
}

fn generalised(m: &mut Core, declared: &Declared, goal: Compound) -> Term {
    let mut args: Vec<Term> = goal.args().collect();
    declared
        .modes
        .iter()
        .flat_map(|modes| &modes.positions)
        .for_each(|&position| args[position] = m.heap.var());
    qualified(m, declared, &args)
}

fn qualified(m: &mut Core, declared: &Declared, args: &[Term]) -> Term {
    let goal = [declared.module.into(), m.heap.compound(declared.functor.name(), args)];
    m.heap.compound(atom!(":"), &goal)
}

/// The terms of the row of a call.
pub(super) fn call_terms(predicate: PredId, args: impl Iterator<Item = Term>) -> SmallVec<[Term; 8]> {
    let mut terms = SmallVec::new();
    terms.push(Term::small(predicate.0.into()));
    terms.extend(args);
    terms
}

impl Tables {
    /// Makes the table if there is none.
    #[inline]
    pub(super) fn find(&mut self, m: &mut Core, declared: &Declared, goal: Compound) -> Result<Found> {
        if !declared.is_tabled {
            return Ok(Found::Untabled);
        }
        let Some(variables) = answer_variables(m, declared.modes.as_ref(), goal) else {
            return Ok(Found::General(generalised(m, declared, goal)));
        };
        self.heed_changes(m);
        self.set_row(m, call_terms(declared.predicate, goal.args()).iter().copied())?;
        let (id, is_new) = self.call_index.intern(&mut self.calls, &self.row);
        if is_new {
            self.words += table_words(&self.row);
            self.tables.push(Table {
                answers: Answers::default(),
                links: None,
                status: Status::Fresh,
                version: 0,
                width: variables.len() as u32,
                validity: Validity::Valid,
                truth: Truth::False,
                has_readers: false,
            });
        }
        Ok(Found::Table(id, variables))
    }

    #[inline]
    pub(super) fn predicate_of(&self, id: TableId) -> PredId {
        PredId((self.calls.get(id)[0] >> TAG_BITS) as u32)
    }
}

/// The call of a table, as `Module:Goal`, and its answer.
pub(super) fn load(machine: &mut Machine, id: TableId) -> (Term, Term) {
    let predicate = machine.resident::<Tables>().0.predicate_of(id);
    let declared = declarations::of_predicate(machine, predicate);
    let (tables, m) = machine.resident::<Tables>();
    let args = row_terms(m, tables.calls.get(id), 1 + declared.functor.arity());
    let goal = qualified(m, &declared, &args[1..]);
    let plain = goal.as_compound().and_then(|goal| goal.arg(1).as_callable());
    let variables = plain.and_then(|plain| answer_variables(m, declared.modes.as_ref(), plain));
    (goal, m.heap.compound(atom!("ret"), &variables.unwrap_or_default()))
}
