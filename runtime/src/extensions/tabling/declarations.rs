//! What `table/1` has declared, as the notes `'$tabled'/4` and `'$table_option'/4` keep it.

use std::rc::Rc;

use plc_ir::program::PredId;
use plc_ir::{Atom, Functor, Term, atom};
use plc_store::{Kind, Predicate, Wrapping};
use rustc_hash::FxHashMap;

use super::Tables;
use crate::core::terms::{ListItems, StoredTerm};
use crate::machine::Machine;

#[derive(Clone, Copy)]
pub(super) enum Join {
    First,
    Last,
    Min,
    Max,
    InProlog,
}

pub(super) struct Modes {
    /// The arguments that have one, and how each keeps its value.
    pub positions: Vec<usize>,
    pub joins: Vec<Join>,
    /// The list of those modes.
    pub written: StoredTerm,
}

pub(super) struct Declared {
    pub predicate: PredId,
    pub module: Atom,
    pub functor: Functor,
    pub is_tabled: bool,
    pub is_incremental: bool,
    pub is_dynamic: bool,
    pub modes: Option<Modes>,
}

/// A cache, which holds for one epoch of the store.
#[derive(Default)]
pub(super) struct Declarations {
    epoch: u64,
    by_name: FxHashMap<(Atom, Functor), Rc<Declared>>,
    by_predicate: FxHashMap<PredId, Rc<Declared>>,
}

/// Of what a goal in `module` calls.
#[inline]
pub(super) fn of_goal(machine: &mut Machine, module: Atom, functor: Functor) -> Rc<Declared> {
    let (tables, m) = machine.resident::<Tables>();
    let known = &tables.declarations;
    match known.by_name.get(&(module, functor)).filter(|_| known.epoch == m.program.store.epoch()) {
        Some(declared) => declared.clone(),
        None => {
            let predicate = machine.resolve(module, functor);
            let declared = of_predicate(machine, predicate);
            machine.resident::<Tables>().0.declarations.by_name.insert((module, functor), declared.clone());
            declared
        }
    }
}

#[inline]
pub(super) fn of_predicate(machine: &mut Machine, predicate: PredId) -> Rc<Declared> {
    let (tables, m) = machine.resident::<Tables>();
    let (known, epoch) = (&mut tables.declarations, m.program.store.epoch());
    if known.epoch != epoch {
        *known = Declarations { epoch, ..Declarations::default() };
    }
    known.by_predicate.get(&predicate).cloned().unwrap_or_else(|| read(machine, predicate))
}

#[cold]
fn read(m: &mut Machine, predicate: PredId) -> Rc<Declared> {
    let &Predicate { module, functor, wrapping, kind, .. } = m.program.store.predicate(predicate);
    let mut note = |name, last: Option<Term>| {
        let last = last.unwrap_or_else(|| m.heap.var());
        let pattern = [functor.name().into(), Term::small(functor.arity() as i64), module.into(), last];
        let pattern = m.heap.compound(name, &pattern);
        Some(m.notes_like(pattern).pop()?.as_compound()?.arg(3))
    };
    let is_incremental = note(atom!("$table_option"), Some(atom!("incremental").into())).is_some();
    let written = ListItems::new(note(atom!("$tabled"), None).unwrap_or(Term::NIL)).take(functor.arity());
    let (positions, written): (Vec<usize>, Vec<Term>) =
        written.enumerate().filter(|&(_, mode)| m.name_of(mode) != Some("index")).unzip();
    const JOINS: &[(&str, Join)] =
        &[("first", Join::First), ("last", Join::Last), ("min", Join::Min), ("max", Join::Max)];
    let modes = (!positions.is_empty()).then(|| Modes {
        positions,
        joins: written.iter().map(|&mode| m.choice_of(mode, JOINS).unwrap_or(Join::InProlog)).collect(),
        written: StoredTerm::new(m.heap.list(&written)),
    });
    let (is_tabled, is_dynamic) = (wrapping == Wrapping::Tabled, kind == Kind::Dynamic);
    let declared =
        Rc::new(Declared { predicate, module, functor, is_tabled, is_incremental, is_dynamic, modes });
    m.resident::<Tables>().0.declarations.by_predicate.insert(predicate, declared.clone());
    declared
}
