//! Calls of undefined predicates, and `exception/3`, which may supply what is missing.

use plc_ir::program::PredId;
use plc_ir::pvm::Procedure;
use plc_ir::{Atom, Functor, Term, atom};

use super::Step;
use crate::core::error::{Exception, Result};
use crate::core::flags::Unknown;
use crate::machine::Machine;

pub(crate) const UNDEFINED_GLOBAL: &str = "undefined_global_variable";

/// What `exception/3` asks for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Remedy {
    Retry,
    Fail,
    Error,
}

impl Machine {
    /// `user:exception/3`, if it has clauses.
    pub(crate) fn exception_hook(&self) -> Option<Functor> {
        let functor = Functor::new(self.program.atoms.lookup("exception").filter(|_| !self.is_iso())?, 3);
        let id = self.program.store.lookup(atom!("user"), functor)?;
        (self.program.store.predicate(id).clause_count() > 0).then_some(functor)
    }

    /// Lets the hook set a global variable that has no value. `false` means that the goal is to
    /// fail. The first two argument registers survive.
    pub(crate) fn supply_global(&mut self, name: Atom) -> Result<bool> {
        if self.memory.globals.get(name).is_some() {
            return Ok(true);
        }
        Ok(self.ask_for_remedy(UNDEFINED_GLOBAL, name.into(), 2)? != Some(Remedy::Fail))
    }

    fn ask_for_remedy(&mut self, kind: &str, culprit: Term, live_args: usize) -> Result<Option<Remedy>> {
        const REMEDIES: &[(&str, Remedy)] =
            &[("retry", Remedy::Retry), ("fail", Remedy::Fail), ("error", Remedy::Error)];
        let Some(hook) = self.exception_hook() else { return Ok(None) };
        self.keeping_arguments(live_args, |m| {
            let arguments = [m.atom(kind), culprit, m.heap.var()];
            let (goal, answer) = (m.heap.compound(hook.name(), &arguments), m.root(arguments[2]));
            let solved = m.solve_once(goal);
            let answer = m.unroot(answer).deref();
            Ok(if solved? { m.choice_of(answer, REMEDIES) } else { None })
        })
    }

    #[cold]
    #[inline(never)]
    pub(super) fn call_undefined(&mut self, id: PredId) -> Step {
        let (module, functor) =
            (self.program.store.predicate(id).module, self.program.store.predicate(id).functor);
        // Compiled code may have resolved the goal before a run-time `consult/1` defined it elsewhere.
        if self.resolve(module, functor) != id {
            return self.call_procedure(Procedure { module, functor });
        }
        let culprit = self.predicate_indicator(id);
        let unknown = match self.ask_for_remedy("undefined_predicate", culprit, functor.arity()) {
            Ok(Some(Remedy::Retry)) if self.find_predicate(module, functor).is_some() => {
                return self.call_procedure(Procedure { module, functor });
            }
            Ok(Some(Remedy::Fail)) => Unknown::Fail,
            Ok(Some(_)) => Unknown::Error,
            Ok(None) => self.unknown_in(module),
            Err(exception) => return self.throw(exception),
        };
        let culprit = self.predicate_indicator(id);
        let formal = self.heap.compound(atom!("existence_error"), &[atom!("procedure").into(), culprit]);
        let ball = self.heap.compound(atom!("error"), &[formal, culprit]);
        match unknown {
            Unknown::Error => return self.throw(Exception::Ball(ball)),
            Unknown::Warning => {
                let warning = format!("Warning: {}\n", self.describe_error(ball));
                self.report(&warning);
            }
            Unknown::Fail => {}
        }
        Step::Fail
    }
}
