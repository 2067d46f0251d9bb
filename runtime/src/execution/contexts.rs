//! Calls of transparent predicates.
//!
//! From its own module such a predicate runs as it stands. For each other module that calls it,
//! `library/system/contexts.pl` makes a copy whose goals name both modules.

use plc_ir::program::{PredId, goal_context};
use plc_ir::pvm::Procedure;
use plc_ir::{Atom, Term, atom, functor};
use plc_store::Predicate;
use rustc_hash::FxHashMap;

use super::{Action, Resident, Step};
use crate::core::error::Result;
use crate::core::memory::Holder;
use crate::machine::Machine;

/// By the original and the module that calls it.
#[derive(Default)]
struct Copies(FxHashMap<(PredId, Atom), (PredId, Version)>);

/// The generations of the original and of the copy, which a transaction may take back, and the epoch of names.
type Version = [u64; 3];

impl Holder for Copies {
    fn for_each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        self.0.keys().for_each(|&(_, context)| visit(context));
    }
}

impl Resident for Copies {}

impl Machine {
    pub(super) fn call_in_context(&mut self, module: Atom, id: PredId) -> Step {
        let (context, predicate) = (goal_context(module), self.program.store.predicate(id));
        let &Predicate { module: home, functor, .. } = predicate;
        // Facts mean the same everywhere, and may change often.
        if predicate.rule_count() == 0 || !predicate.needs_copy_for(context) {
            return self.call_clauses(id);
        }
        if let Some((copy, made)) = self.resident::<Copies>().0.0.get(&(id, context)).copied()
            && made == self.version(id, copy)
        {
            return self.call_clauses(copy);
        }
        let goal = self.goal_in_registers(functor);
        self.regs.args[..3].copy_from_slice(&[home.into(), goal, context.into()]);
        self.call_procedure(Procedure { module: atom!("system"), functor: functor!("$copy_and_call", 3) })
    }

    /// For a built-in, which then succeeds: calls what `goal` means in `module`, as if from `context`.
    pub(crate) fn call_from(&mut self, module: Atom, goal: Term, context: Atom) -> Result<()> {
        self.regs.args[0] = goal;
        let procedure = self.unpack_closure(module, 0)?;
        let callee = self.callee(procedure);
        let step = match self.action(callee.id) {
            Action::InContext => self.call_in_context(context, callee.id),
            _ if callee.is_internal => self.refuse_internal_goal(callee.id),
            _ => self.call(callee),
        };
        self.end_with(step);
        Ok(())
    }

    /// `copy` has just been made.
    pub(crate) fn file_context_copy(&mut self, original: PredId, context: Atom, copy: PredId) {
        let made = self.version(original, copy);
        self.resident::<Copies>().0.0.insert((original, context), (copy, made));
    }

    fn version(&self, original: PredId, copy: PredId) -> Version {
        let store = &self.program.store;
        [store.predicate(original).generation(), store.predicate(copy).generation(), store.epoch()]
    }
}
