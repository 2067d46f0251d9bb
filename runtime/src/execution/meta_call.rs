//! `call/N`, and control constructs that reach it as terms.

use plc_ir::layout::MAX_ARGS;
use plc_ir::program::{PredId, goal_context};
use plc_ir::pvm::Procedure;
use plc_ir::{Atom, Functor, atom};
use plc_store::specs::SpecError;

use super::callees::{Place, Route};
use super::interpret::copy_word;
use super::{Action, Callee, Step};
use crate::core::error::Result;
use crate::core::terms::is_acyclic;
use crate::machine::Machine;

const LONG_CHAIN: usize = 1024;

impl Machine {
    #[inline(never)]
    pub(super) fn meta_call(&mut self, call: Procedure) -> Step {
        match self.unpack_closure(goal_context(call.module), call.functor.arity() - 1) {
            Ok(procedure) => match self.route(procedure, Place::Term) {
                Route::Predicate(id) => {
                    self.regs.callee = id.0.into();
                    Step::Call
                }
                _ => self.call_unpacked(procedure),
            },
            Err(exception) => self.raise(exception, Some(call.functor)).into(),
        }
    }

    #[inline(never)]
    fn call_unpacked(&mut self, procedure: Procedure) -> Step {
        let callee = self.callee(procedure);
        if callee.is_internal || procedure.functor.name() == atom!("call") {
            return self.nested_call(callee);
        }
        let step = self.call(callee);
        if step == Step::Throw && !matches!(callee.action, Action::Watched) {
            self.note_called_term(procedure);
        }
        step
    }

    /// A goal that is internal, or `call/N` of `call/N`. Nothing runs between the two, so a cyclic goal has to be refused here.
    #[cold]
    #[inline(never)]
    fn nested_call(&mut self, mut callee: Callee) -> Step {
        let mut depth = 0usize;
        while let Action::MetaCall = self.action(callee.id) {
            let Procedure { module, functor } = callee.procedure;
            depth += 1;
            let arguments = &self.regs.args[..functor.arity()];
            let next = if depth == LONG_CHAIN && !arguments.iter().copied().all(is_acyclic) {
                Err(self.spec_error(SpecError::Cyclic))
            } else {
                self.unpack_closure(goal_context(module), functor.arity() - 1)
            };
            match next {
                Ok(procedure) => callee = self.callee(procedure),
                Err(exception) => return self.raise(exception, Some(functor)).into(),
            }
        }
        if callee.is_internal { self.refuse_internal_goal(callee.id) } else { self.call(callee) }
    }

    #[cold]
    pub(super) fn refuse_internal_goal(&mut self, id: PredId) -> Step {
        let exception = self.internal_call_error(id);
        self.throw(exception)
    }

    /// Replaces a closure and `extra` more arguments by the arguments of the goal that they make.
    #[inline(always)]
    pub(crate) fn unpack_closure(&mut self, module: Atom, extra: usize) -> Result<Procedure> {
        let closure = self.regs.args[0];
        let (module, closure) = self.strip_module(module, closure)?;
        let Some(goal) = closure.as_callable() else { return Err(self.expected("callable", closure)) };
        let arity = goal.arity();
        if arity + extra > MAX_ARGS {
            return Err(self.spec_error(SpecError::ArityTooLarge));
        }
        let args = &mut self.regs.args;
        match (arity, extra) {
            (1, _) | (_, 0) => {}
            (_, 1) => args[arity] = args[1],
            (_, 2) => [args[arity], args[arity + 1]] = [args[1], args[2]],
            _ => args.copy_within(1..=extra, arity),
        }
        for (index, register) in args[..arity].iter_mut().enumerate() {
            // SAFETY: the goal has that many arguments.
            unsafe { copy_word(goal.cells().add(index), register) };
        }
        Ok(Procedure { module, functor: Functor::new(goal.name(), arity + extra) })
    }

    #[cold]
    #[inline(never)]
    pub(super) fn call_woken_goals(&mut self) -> Step {
        if self.checks_occurrence() {
            match (self.check_filled(), self.has_woken_goals()) {
                (false, _) => return Step::Fail,
                (true, false) => return Step::Proceed,
                (true, true) => {}
            }
        }
        self.regs.args[0] = self.take_woken();
        self.call_procedure(Procedure { module: atom!("system"), functor: plc_ir::functor!("$run_woken", 1) })
    }

    #[inline(never)]
    pub(super) fn call_control(&mut self, construct: Procedure) -> Step {
        let Procedure { module, functor } = construct;
        if functor.arity() == 0 {
            return if functor.name() == atom!("fail") { Step::Fail } else { Step::Proceed };
        }
        let goal = self.goal_in_registers(functor);
        if functor.name() == atom!(":") {
            self.regs.args[0] = goal;
            return self.call_procedure(Procedure { module, functor: plc_ir::functor!("call", 1) });
        }
        self.configure_compiler();
        let compiled = self.compiler.goal(module, goal).map_err(|error| self.clause_error(error));
        match compiled.and_then(|()| self.refuse_internal_calls()) {
            Ok(()) => self.start_compiled_goal(),
            Err(exception) => self.raise(exception, Some(plc_ir::functor!("call", 1))).into(),
        }
    }
}
