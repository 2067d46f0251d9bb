//! The run loop, which passes control between the interpreter, native code and built-ins.

mod callees;
mod clauses;
mod cleanup;
mod exceptions;
mod meta_call;
mod poll;
mod query;
mod signals;
pub mod sites;
mod watch;

use std::panic::{AssertUnwindSafe, catch_unwind};

use plc_ir::layout::{BuiltinFn, Code, Exit, MachineHead, Status};
use plc_ir::program::PredId;
use plc_ir::term::TAG_MASK;
use plc_ir::{Atom, Term};

pub use callees::{Action, Callee};
pub use clauses::saved_terms;
pub use signals::Interrupter;
use sites::kind;

use crate::builtins::Body;
use crate::machine::Machine;

/// What the machine does next.
#[derive(Clone, Copy)]
pub enum Step {
    /// The arguments are in `regs.args`.
    Call(Callee),
    /// Interpret a clause, whose cuts go back to `cut_level`.
    Clause {
        block: *const u64,
        cut_level: *mut u64,
    },
    /// Interpret a body from a goal on.
    Body {
        code: *const u64,
        frame: *mut u64,
    },
    /// Run any woken goals, and then the continuation.
    Proceed,
    /// Poll, then proceed.
    Poll,
    Fail,
    /// An exception is pending.
    Throw,
}

impl From<Status> for Step {
    #[inline(always)]
    fn from(status: Status) -> Step {
        match status {
            Status::Succeeded => Step::Proceed,
            Status::Failed => Step::Fail,
            Status::Threw => Step::Throw,
        }
    }
}

/// The state of the run loop.
#[derive(Default)]
pub struct Control {
    /// How to run the code of the store's native entries.
    pub enter_native: Option<unsafe extern "C" fn(*mut MachineHead, Code) -> u64>,
    callees: callees::Cache,
    exceptions: exceptions::Exceptions,
    cleanups: Vec<cleanup::Cleanup>,
    signals: signals::Signals,
    watch: watch::Watch,
}

impl Control {
    /// Visits the heap terms held here, for the collector.
    pub fn for_each_root(&mut self, mut visit: impl FnMut(&mut Term)) {
        self.cleanups.iter_mut().for_each(|cleanup| visit(&mut cleanup.handler));
    }

    /// Visits the atoms held here outside the heap.
    pub fn for_each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        self.exceptions.for_each_atom(visit);
    }
}

impl Machine {
    /// Runs until the query whose choice point is `barrier` succeeds, fails or throws.
    fn run(&mut self, mut step: Step, barrier: *mut u64) -> Status {
        loop {
            match catch_unwind(AssertUnwindSafe(|| self.run_steps(step, barrier))) {
                Ok(status) => return status,
                Err(payload) => step = self.raise_unwound(payload, None).into(),
            }
        }
    }

    #[inline(never)]
    fn run_steps(&mut self, mut step: Step, barrier: *mut u64) -> Status {
        loop {
            step = match step {
                Step::Body { code, frame } => self.run_body(code, frame),
                Step::Call(callee) => self.call(callee),
                Step::Clause { block, cut_level } => self.try_clause(block, cut_level),
                Step::Proceed if self.has_woken_goals() => self.call_woken_goals(),
                Step::Proceed => {
                    // SAFETY: the continuation is always a site.
                    let site = unsafe { &*self.regs.continuation };
                    match site.kind {
                        kind::RESUME => self.resume(),
                        kind::NATIVE => self.run_native(site.code),
                        _ => return Status::Succeeded,
                    }
                }
                Step::Poll => match self.poll(0) {
                    Ok(()) => Step::Proceed,
                    Err(exception) => self.throw(exception),
                },
                Step::Fail => {
                    // SAFETY: an alternative is always a site.
                    let site = unsafe { &*self.choice().alternative };
                    match site.kind {
                        kind::NEXT_CLAUSE => self.next_clause(),
                        kind::NATIVE => self.run_native(site.code),
                        kind::BRANCH => {
                            self.restore_choice();
                            self.pop_choice();
                            self.resume()
                        }
                        kind::DISARMED => {
                            self.pop_choice();
                            Step::Fail
                        }
                        _ => return Status::Failed,
                    }
                }
                Step::Throw if self.unwind(barrier) => Step::Fail,
                Step::Throw => return Status::Threw,
            };
        }
    }

    #[inline(always)]
    fn call(&mut self, callee: Callee) -> Step {
        match callee.action {
            Action::Defined => match self.store.native(callee.id) {
                Some(code) => self.run_native(code),
                None => self.first_clause(callee),
            },
            Action::Unify => self.unify_arguments().into(),
            Action::Det(entry) => self.call_det(entry).into(),
            Action::Reentrant(number) => self.call_reentrant(number).into(),
            Action::MetaCall => self.meta_call(callee.procedure),
            Action::Control => self.call_control(callee.procedure),
            Action::Interpreted => self.first_clause(callee),
            Action::Watched => self.watched_call(callee),
        }
    }

    #[inline(always)]
    pub(crate) fn unify_arguments(&mut self) -> Status {
        if self.unify(self.regs.args[0], self.regs.args[1]) { Status::Succeeded } else { Status::Failed }
    }

    #[inline(always)]
    pub(crate) fn call_det(&mut self, entry: BuiltinFn) -> Status {
        // SAFETY: a machine starts with its head, and built-ins expect a whole machine.
        unsafe { entry(std::ptr::from_mut(self).cast()) }
    }

    #[inline(never)]
    fn call_reentrant(&mut self, number: u32) -> Status {
        let builtin = crate::builtins::by_number(number);
        let Body::Reentrant(body) = builtin.body else { unreachable!("{} is not reentrant", builtin.name) };
        self.run_builtin(builtin.name, builtin.arity, body)
    }

    #[inline(always)]
    fn run_native(&mut self, code: Code) -> Step {
        const CALL: u64 = Exit::Call as u64;
        const PROCEED: u64 = Exit::Proceed as u64;
        const FAIL: u64 = Exit::Fail as u64;
        const THROW: u64 = Exit::Throw as u64;
        let enter = self.control.enter_native.expect("native code comes with its entry");
        // SAFETY: the code is an entry or a site of the program that `enter` belongs to.
        let result = unsafe { enter(std::ptr::from_mut(self).cast(), code) };
        let exit = result & TAG_MASK;
        if exit != THROW {
            // SAFETY: native code returns the heap top that it was working with.
            unsafe { self.heap.set_top((result - exit) as *mut Term) };
        }
        match exit {
            CALL => Step::Call(self.callee_by_id(PredId(self.regs.callee as u32))),
            PROCEED => Step::Proceed,
            FAIL => Step::Fail,
            THROW => Step::Throw,
            _ => self.overflow(),
        }
    }
}
