//! Calls of undefined predicates, and `exception/3`, which may supply what is missing.

use plc_ir::program::PredId;
use plc_ir::pvm::Procedure;
use plc_ir::{Atom, Functor, Term, atom};

use super::Step;
use crate::core::error::{Exception, Result};
use crate::core::flags::Unknown;
use crate::machine::Machine;

pub(crate) const UNDEFINED_GLOBAL: &str = "undefined_global_variable";

/// Loads a predicate into a module, and says whether it could.
pub(crate) type Autoloader = fn(&mut Machine, Atom, Functor) -> Result<bool>;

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

    /// Why a borrowed library that asks for foreign code lacks a predicate.
    fn foreign_code_context(&mut self, module: Atom, culprit: Term) -> Option<Term> {
        let pattern = [module.into(), self.heap.var()];
        let pattern = self.compound("$foreign_module", &pattern);
        let note = self.notes_like(pattern).pop()?;
        let code = self.name_of(note.as_compound()?.arg(1))?.to_owned();
        let reason = self.atom(&format!("plc cannot load the foreign code `{code}`"));
        Some(self.heap.compound(atom!("context"), &[culprit, reason]))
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
        if let Some(autoload) = self.control.autoloader {
            match self.keeping_arguments(functor.arity(), |m| autoload(m, module, functor)) {
                Ok(true) => return self.call_procedure(Procedure { module, functor }),
                Ok(false) => {}
                Err(exception) => return self.throw(exception),
            }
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
        let context = self.foreign_code_context(module, culprit).unwrap_or(culprit);
        let ball = self.heap.compound(atom!("error"), &[formal, context]);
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
