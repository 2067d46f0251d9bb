//! Calls of predicates that are tabled, that the program has wrapped, or that incremental tables depend on.

use plc_ir::program::PredId;
use plc_ir::pvm::Procedure;
use plc_ir::{Term, atom, functor};
use plc_store::{Predicate, Wrapping};

use super::{Action, Step};
use crate::core::error::Result;
use crate::machine::Machine;

/// Sees a call of an incremental predicate, whose arguments are in the registers.
pub(crate) type ReadObserver = fn(&mut Machine, PredId) -> Result<()>;

impl Machine {
    #[inline(never)]
    pub(super) fn call_wrapped(&mut self, id: PredId) -> Step {
        let &Predicate { module, functor, wrapping, .. } = self.program.store.predicate(id);
        if wrapping == Wrapping::Incremental {
            return match self.control.read_observer.map_or(Ok(()), |observe| observe(self, id)) {
                Ok(()) => self.call_clauses(id),
                Err(exception) => self.raise(exception, Some(functor)).into(),
            };
        }
        let goal = [module.into(), self.goal_in_registers(functor)];
        let goal = self.heap.compound(atom!(":"), &goal);
        self.regs.args[0] = goal;
        if wrapping == Wrapping::ByProgram {
            return self.call_procedure(Procedure {
                module: atom!("system"),
                functor: functor!("$wrapped_call", 1),
            });
        }
        self.regs.args[1] = self.heap.compound(atom!("$unwrapped"), &[goal]);
        self.call_procedure(Procedure { module: atom!("system"), functor: functor!("$tabled_call", 2) })
    }

    /// For a built-in, which then succeeds: calls `goal`, but not through its table or its wrappers.
    pub(crate) fn call_unwrapped(&mut self, goal: Term) -> Result<()> {
        self.regs.args[0] = goal;
        let procedure = self.unpack_closure(atom!("user"), 0)?;
        let callee = self.callee(procedure);
        let step = match self.action(callee.id) {
            Action::Wrapped => self.call_clauses(callee.id),
            _ if callee.is_internal => self.refuse_internal_goal(callee.id),
            _ => self.call(callee),
        };
        self.end_with(step);
        Ok(())
    }

    pub(super) fn call_clauses(&mut self, id: PredId) -> Step {
        self.regs.callee = id.0.into();
        if self.control.watch.is_on() { Step::Interpret } else { Step::Call }
    }
}
