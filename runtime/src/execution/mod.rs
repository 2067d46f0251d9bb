//! The execution layer. This file is the run loop, which passes control between the interpreter, native code and built-ins.

pub(crate) mod backtrace;
pub(crate) mod builtin;
mod callees;
mod clauses;
mod cleanup;
mod collection;
mod contexts;
mod coverage;
mod depth;
mod exceptions;
mod gate;
pub(crate) mod hosting;
mod interpret;
mod interpreted;
mod meta_call;
mod missing;
mod native;
mod poll;
mod query;
mod residents;
mod services;
mod signals;
mod suspension;
mod switching;
mod tiers;
mod watch;
mod wrapping;

use std::panic::{AssertUnwindSafe, catch_unwind};

use plc_ir::layout::{Code, Exit, MachineHead, Status};
use plc_ir::program::PredId;
use plc_ir::pvm::Procedure;
use plc_ir::term::TAG_MASK;
use plc_ir::{Atom, Term};

pub(crate) use callees::{Action, Callee};
pub use coverage::ClauseCount;
pub(crate) use interpret::loops::{HOT_RESUMPTIONS, NativeStretch};
pub(crate) use missing::UNDEFINED_GLOBAL;
#[cfg(feature = "embed")]
pub(crate) use query::NativeStack;
pub(crate) use query::Query;
pub(crate) use residents::{Resident, Residents};
pub use signals::Interrupter;
pub(crate) use suspension::Captured;
pub(crate) use switching::ParkedControl;
pub(crate) use tiers::Tiers;
pub(crate) use watch::Overseer;

use self::builtin::Entry;
use self::callees::Special;
use crate::core::memory::Holder;
use crate::core::memory::sites::kind;
use crate::core::{Core, Layer};
use crate::machine::Machine;

/// What the machine does next. It has no fields, so that it stays in a register and the run loop
/// compiles to plain jumps.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Step {
    /// Call `regs.callee`, natively if it has code. For every call the arguments are in `regs.args`.
    Call,
    /// Call `regs.callee` by its clauses.
    Interpret,
    /// Call [`Control::special`], which has no clauses.
    CallSpecial,
    /// Try the clause at the [`Position`].
    Clause,
    /// Interpret a body from the goal at the [`Position`].
    Body,
    /// Run any woken goals, and then the continuation.
    Proceed,
    /// Poll, then proceed.
    Poll,
    Fail,
    /// An exception is pending.
    Throw,
}

/// Where the interpreter goes on.
pub(crate) struct Position {
    pub code: *const u64,
    /// For a clause, the choice point to which it cuts; for a body, its frame.
    pub record: *mut u64,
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
pub(crate) struct Control {
    /// How to run the code of the store's native entries.
    pub enter_native: Option<unsafe extern "C" fn(*mut MachineHead, Code) -> u64>,
    /// Asked for a predicate that is not defined.
    pub autoloader: Option<missing::Autoloader>,
    pub tiers: Option<&'static Tiers>,
    pub read_observer: Option<wrapping::ReadObserver>,
    /// How the running built-in goes on, if it ends in a call.
    last_step: Option<Step>,
    /// How many queries are running, one within another.
    query_depth: usize,
    /// What `regs.builtins` points to.
    entries: Vec<Entry>,
    callees: callees::Cache,
    resumptions: interpret::loops::Resumptions,
    special: Special,
    exceptions: exceptions::Exceptions,
    origin: backtrace::Origin,
    running: backtrace::Running,
    /// Another copy of the run loop, which only what sets this links.
    run_steps: Option<fn(&mut Machine, Step, *mut u64) -> Status>,
    cleanups: Vec<cleanup::Cleanup>,
    signals: signals::Signals,
    watch: watch::Watch,
    coverage: Option<Box<coverage::Coverage>>,
}

impl Holder for Control {
    fn for_each_root(&mut self, visit: &mut dyn FnMut(&mut Term)) {
        self.cleanups.iter_mut().for_each(|cleanup| visit(&mut cleanup.handler));
    }

    fn for_each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        self.exceptions.for_each_atom(visit);
        self.origin.for_each_atom(visit);
        self.watch.keeper.for_each_atom(visit);
    }
}

impl Machine {
    /// Runs until the query whose choice point is `barrier` succeeds, fails or throws.
    fn run(&mut self, mut step: Step, barrier: *mut u64) -> Status {
        let counting = self.control.coverage.as_ref().map(|coverage| coverage.run_steps);
        let run_steps = counting.or(self.control.run_steps).unwrap_or(Machine::run_steps::<false, false>);
        loop {
            match catch_unwind(AssertUnwindSafe(|| run_steps(self, step, barrier))) {
                Ok(status) => return status,
                Err(payload) => step = self.raise_unwound(payload, None).into(),
            }
        }
    }

    /// The steps are in the order in which they usually follow each other. With `NOTES` a profiler can tell which is running.
    #[inline(never)]
    fn run_steps<const COUNTS: bool, const NOTES: bool>(
        &mut self,
        mut step: Step,
        barrier: *mut u64,
    ) -> Status {
        let mut at = Position { code: std::ptr::null(), record: std::ptr::null_mut() };
        macro_rules! note {
            () => {
                if NOTES {
                    self.note_step(step, &at);
                }
            };
        }
        loop {
            note!();
            if step == Step::CallSpecial {
                step = self.call_special();
            }
            if step == Step::Call {
                step = match self.program.store.native(self.called()) {
                    Some(code) => self.run_native(code),
                    None => Step::Interpret,
                };
            }
            if step == Step::Interpret {
                note!();
                step = self.first_clause(&mut at);
            }
            if step == Step::Fail {
                note!();
                let Some(next) = self.backtrack(&mut at) else { return Status::Failed };
                step = next;
            }
            if step == Step::Clause {
                step = if COUNTS { self.try_counted_clause(&mut at) } else { self.try_clause(&mut at) };
            }
            if step == Step::Proceed {
                note!();
                let Some(next) = self.proceed(&mut at) else { return Status::Succeeded };
                step = next;
            }
            if step == Step::Body {
                note!();
                step = self.run_body(at.code, at.record);
            }
            if step == Step::Poll {
                step = self.poll_and_proceed();
            }
            if step == Step::Throw {
                if !self.unwind(barrier) {
                    return Status::Threw;
                }
                step = Step::Fail;
            }
        }
    }

    /// `None` means that the query has succeeded.
    #[inline(always)]
    fn proceed(&mut self, at: &mut Position) -> Option<Step> {
        if self.has_woken_goals() {
            return Some(self.call_woken_goals());
        }
        // SAFETY: the continuation is always a site.
        let site = unsafe { &*self.regs.continuation };
        match site.kind {
            kind::RESUME => Some(self.resume(at)),
            kind::NATIVE => Some(self.run_native(site.code)),
            kind::SERVICE => Some(self.resume_service()),
            _ => None,
        }
    }

    /// `None` means that the query has failed.
    #[inline(always)]
    fn backtrack(&mut self, at: &mut Position) -> Option<Step> {
        // SAFETY: an alternative is always a site.
        let site = unsafe { &*self.choice().alternative };
        if site.kind == kind::NEXT_CLAUSE {
            *at = self.next_clause();
            return Some(Step::Clause);
        }
        match site.kind {
            kind::NATIVE => Some(self.run_native(site.code)),
            kind::BRANCH => {
                // SAFETY: this is backtracking, into a branch, which is no barrier.
                unsafe {
                    self.restore_choice();
                    self.pop_choice();
                }
                Some(self.resume(at))
            }
            kind::DISARMED => {
                // SAFETY: a disarmed branch is no barrier.
                unsafe { self.pop_choice() };
                Some(Step::Fail)
            }
            _ => None,
        }
    }

    #[cold]
    fn poll_and_proceed(&mut self) -> Step {
        self.poll(0).map_or_else(|exception| self.throw(exception), |()| Step::Proceed)
    }

    #[inline(always)]
    fn called(&self) -> PredId {
        PredId(self.regs.callee as u32)
    }

    fn goal_in_registers(&mut self, functor: plc_ir::Functor) -> Term {
        let Core { heap, regs, .. } = self.core();
        heap.compound(functor.name(), &regs.args[..functor.arity()])
    }

    /// The step that calls `callee`.
    #[inline(always)]
    pub(crate) fn call(&mut self, callee: Callee) -> Step {
        match callee.action {
            Action::Defined => {
                self.regs.callee = callee.id.0.into();
                Step::Call
            }
            Action::Unify => self.unify_arguments().into(),
            Action::Det(entry) => entry(self).into(),
            Action::Watched => self.watched_call(callee.procedure, callee.id),
            action => {
                self.control.special = Special { procedure: callee.procedure, id: callee.id, action };
                Step::CallSpecial
            }
        }
    }

    #[inline(never)]
    fn call_procedure(&mut self, procedure: Procedure) -> Step {
        let callee = self.callee(procedure);
        self.call(callee)
    }

    #[inline(never)]
    fn call_special(&mut self) -> Step {
        let Special { procedure, id, action } = self.control.special;
        self.perform(action, procedure, id)
    }

    /// Only the run loop may do this, since a built-in that ends in a call would otherwise recurse.
    #[inline(always)]
    fn perform(&mut self, action: Action, procedure: Procedure, id: PredId) -> Step {
        match action {
            Action::MetaCall => self.meta_call(procedure),
            Action::Reentrant(entry) => {
                let status = entry(self);
                self.control.last_step.take().unwrap_or(status.into())
            }
            Action::Wrapped => self.call_wrapped(id),
            Action::Control => self.call_control(procedure),
            Action::InContext => self.call_in_context(procedure.module, id),
            _ => self.call(Callee { procedure, id, action, ..Callee::default() }),
        }
    }

    #[inline(always)]
    pub(crate) fn unify_arguments(&mut self) -> Status {
        let [left, right, ..] = self.regs.args;
        if self.unify(left, right) { Status::Succeeded } else { Status::Failed }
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
        self.regs.native_entry_frame = 0;
        let exit = result & TAG_MASK;
        if exit != THROW {
            // SAFETY: native code returns the heap top that it was working with.
            unsafe { self.heap.set_top((result - exit) as *mut Term) };
        }
        match exit {
            CALL => self.call_from_native(),
            PROCEED => Step::Proceed,
            FAIL => Step::Fail,
            THROW => Step::Throw,
            _ => self.overflow(),
        }
    }
}
