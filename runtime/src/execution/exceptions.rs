//! Raising, unwinding and catching.
//!
//! `catch/3` is two clauses. The first makes its choice point the *handler*; an exception cuts to
//! the handler and fails into the second clause, which finds the ball waiting.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

use plc_ir::heap::HeapFull;
use plc_ir::layout::Status;
use plc_ir::{Atom, Functor, Tag, Term, atom};
use plc_store::Predicate;

use super::Step;
use crate::core::error::{Exception, Result};
use crate::core::terms::StoredTerm;
use crate::machine::Machine;

/// An exception between its cause and its handler, where the heap cannot hold it.
pub(super) enum Thrown {
    Ball(StoredTerm),
    Resource { what: &'static str, culprit: Option<Functor> },
    Halt(i32),
}

pub(super) struct Exceptions {
    /// The choice point of the innermost active `catch/3` as an integer, or zero. It is trailed,
    /// so that backtracking into a goal makes its handler active again.
    handler: Term,
    pending: Option<Thrown>,
    /// What the second clause of `catch/3` is about to receive.
    caught: Option<Thrown>,
}

impl Default for Exceptions {
    fn default() -> Exceptions {
        Exceptions { handler: Term::small(0), pending: None, caught: None }
    }
}

impl Exceptions {
    pub(crate) fn for_each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        for thrown in [&self.pending, &self.caught] {
            if let Some(Thrown::Ball(ball)) = thrown {
                ball.for_each_atom(visit);
            }
        }
    }
}

/// The trail of a finished `catch/3` is tidied at once if it is no longer than this.
const SHORT_TRAIL: usize = 16;

impl Machine {
    /// Runs the body of a built-in. An error gets the built-in as its context, and is left pending.
    #[inline(always)]
    pub(crate) fn run_builtin(
        &mut self,
        name: &'static str,
        arity: usize,
        body: impl FnOnce(&mut Machine) -> Result<bool>,
    ) -> Status {
        match catch_unwind(AssertUnwindSafe(|| body(self))) {
            Ok(Ok(true)) => Status::Succeeded,
            Ok(Ok(false)) => Status::Failed,
            Ok(Err(exception)) => self.raise_in_builtin(Ok(exception), name, arity),
            Err(payload) => self.raise_in_builtin(Err(payload), name, arity),
        }
    }

    /// A helper such as `'$arg'/3` answers for the predicate that it is named after.
    #[cold]
    #[inline(never)]
    fn raise_in_builtin(
        &mut self,
        cause: std::thread::Result<Exception>,
        name: &str,
        arity: usize,
    ) -> Status {
        let culprit = match name.strip_prefix('$') {
            None => Some(Functor::new(self.program.atoms.intern(name), arity)),
            Some(name) => {
                self.program.atoms.lookup(name).map(|name| Functor::new(name, arity)).filter(|&functor| {
                    let id = self.resolve(atom!("system"), functor);
                    self.program.store.predicate(id).kind != plc_store::Kind::Undefined
                })
            }
        };
        match cause {
            Ok(exception) => self.raise(exception, culprit),
            Err(payload) => self.raise_unwound(payload, culprit),
        }
    }

    /// Leaves an exception pending. A resource error with no `culprit` blames `regs.callee`.
    #[cold]
    #[inline(never)]
    pub(crate) fn raise(&mut self, exception: Exception, culprit: Option<Functor>) -> Status {
        match exception {
            Exception::PassedOn | Exception::Halt(_) => self.pass_origin_on(),
            Exception::Ball(ball) => self.note_ball(ball, culprit),
            Exception::Error(_) | Exception::Resource(_) => self.note_error(),
        }
        let thrown = catch_unwind(AssertUnwindSafe(|| match exception {
            Exception::PassedOn => self.control.exceptions.caught.take().expect("a handler has refused it"),
            Exception::Error(formal) => {
                let ball = self.error_ball(formal, culprit);
                Thrown::Ball(self.store_term(ball))
            }
            Exception::Ball(ball) => Thrown::Ball(self.store_term(ball)),
            Exception::Resource(what) => self.out_of(what, culprit),
            Exception::Halt(status) => Thrown::Halt(status),
        }));
        self.control.exceptions.pending = Some(thrown.unwrap_or_else(|_| self.out_of("stack", culprit)));
        Status::Threw
    }

    /// As [`Machine::raise`], for a full heap or a panic.
    #[cold]
    #[inline(never)]
    pub(crate) fn raise_unwound(&mut self, payload: Box<dyn Any + Send>, culprit: Option<Functor>) -> Status {
        let exception = if payload.is::<HeapFull>() || self.heap.free_cells() < SHORT_TRAIL {
            Exception::Resource("stack")
        } else {
            self.error("system_error", &["internal_error"], &[])
        };
        self.raise(exception, culprit)
    }

    #[inline(always)]
    pub(super) fn throw(&mut self, exception: Exception) -> Step {
        self.raise(exception, None);
        Step::Throw
    }

    #[inline(always)]
    pub(crate) fn overflow(&mut self) -> Step {
        self.throw(Exception::Resource("stack"))
    }

    fn out_of(&mut self, what: &'static str, culprit: Option<Functor>) -> Thrown {
        self.with_holders(|core, holders| core.begin_recovery(holders));
        Thrown::Resource { what, culprit: culprit.or_else(|| Some(self.called_as_written())) }
    }

    /// The running predicate, or the one that it is the counting version of (see `build/loops.rs`).
    fn called_as_written(&self) -> Functor {
        let Predicate { module, functor, is_library, .. } = *self.program.store.predicate(self.called());
        let written = || {
            let name =
                self.program.atoms.lookup(self.program.atoms.name(functor.name()).strip_prefix('$')?)?;
            let written = Functor::new(name, functor.arity().checked_sub(1)?);
            (is_library && self.program.store.lookup(module, written).is_some()).then_some(written)
        };
        written().or_else(|| self.goal_being_kept(functor)).unwrap_or(functor)
    }

    pub(super) fn take_pending(&mut self) -> Thrown {
        self.control.exceptions.pending.take().expect("an exception is pending")
    }

    /// Puts a thrown term back on the heap.
    pub(super) fn receive(&mut self, thrown: &Thrown) -> Exception {
        self.with_holders(|core, holders| core.continue_recovery(holders));
        match *thrown {
            Thrown::Ball(ref ball) => Exception::Ball(self.sealed(|m| ball.load(&mut m.heap))),
            Thrown::Resource { what, culprit } => {
                self.request_poll();
                let what = self.atom(what);
                let formal = self.heap.compound(atom!("resource_error"), &[what]);
                Exception::Ball(self.sealed(|m| m.error_ball(formal, culprit)))
            }
            Thrown::Halt(status) => Exception::Halt(status),
        }
    }

    pub(super) fn handler(&self) -> *mut u64 {
        self.control.exceptions.handler.bits() as *mut u64
    }

    pub(super) fn handler_level(&self) -> Term {
        self.control.exceptions.handler
    }

    /// Cuts to the handler of the pending exception, or to `barrier` if none lies above that.
    /// Says whether there is a handler, which failing will enter.
    #[cold]
    #[inline(never)]
    pub(super) fn unwind(&mut self, barrier: *mut u64) -> bool {
        self.trace_exception();
        let is_halting = matches!(self.control.exceptions.pending, Some(Thrown::Halt(_)));
        let target = if is_halting { barrier } else { self.handler().max(barrier) };
        self.note_exits(target);
        while self.regs.cleanup_choice > target {
            let thrown = self.take_pending();
            self.regs.choice = self.regs.cleanup_choice;
            self.residents.unwound_to(self.database.regs.choice as usize);
            // SAFETY: the ball is kept outside the heap, and a handler's choice point is no barrier.
            unsafe {
                self.restore_choice();
                self.pop_choice();
            }
            let exception = self.receive(&thrown);
            match self.keeping_origin(|m| m.clean_up_after(exception)) {
                Exception::Halt(status) if !is_halting => {
                    self.raise(Exception::Halt(status), None);
                    return self.unwind(barrier);
                }
                exception => self.raise(exception, None),
            };
            self.pass_origin_on();
            self.trace_exception();
        }
        self.regs.choice = target;
        self.residents.unwound_to(target as usize);
        if target != barrier {
            self.control.exceptions.caught = self.control.exceptions.pending.take();
        }
        target != barrier
    }

    pub(super) fn set_handler(&mut self, handler: Term) {
        let cell = &raw mut self.control.exceptions.handler;
        // SAFETY: the cell lives as long as the machine.
        unsafe { self.assign(cell, handler) };
    }

    /// Makes the newest choice point the handler, and returns the one that it hides.
    #[inline]
    pub(crate) fn enter_catch(&mut self) -> Term {
        let outer = self.control.exceptions.handler;
        self.set_handler(self.choice_level());
        outer
    }

    /// The newest choice point, as an integer.
    #[inline]
    pub(crate) fn choice_level(&self) -> Term {
        // SAFETY: an aligned address is an integer word, which is never followed.
        unsafe { Term::from_pointer(Tag::Int, self.regs.choice.cast()) }
    }

    /// Makes `outer` the handler again, and removes the choice point if the goal has left no other.
    #[inline]
    pub(crate) fn exit_catch(&mut self, outer: Term) {
        if self.regs.choice != self.handler() {
            return self.set_handler(outer);
        }
        self.control.exceptions.handler = outer;
        self.forget_handler_entry();
        // SAFETY: it is the choice point of `catch/3`.
        unsafe { self.pop_choice() };
    }

    /// Keeps a loop around `catch/3` from filling the trail.
    #[inline]
    fn forget_handler_entry(&mut self) {
        let start = self.choice().trail;
        // SAFETY: these are the entries made since the choice point.
        let entries =
            unsafe { std::slice::from_raw_parts_mut(start, self.regs.trail.offset_from_unsigned(start)) };
        if let [_, cell, later @ ..] = &*entries
            && cell.cell() == &raw mut self.control.exceptions.handler
            && later.len() <= SHORT_TRAIL
            && later.iter().all(|entry| entry.tag() == Tag::Ref)
        {
            (2..entries.len()).for_each(|index| entries[index - 2] = entries[index]);
            self.regs.trail = self.regs.trail.wrapping_sub(2);
        }
    }

    /// Whether an exception has arrived that unifies with `catcher`. Any other is passed on.
    #[inline]
    pub(crate) fn catch_ball(&mut self, catcher: Term) -> Result<bool> {
        if matches!(&self.control.exceptions.caught, Some(Thrown::Ball(ball)) if !ball.may_unify(catcher)) {
            return Err(Exception::PassedOn);
        }
        let Some(thrown) = self.control.exceptions.caught.take() else { return Ok(false) };
        let exception = self.receive(&thrown);
        match exception {
            Exception::Ball(ball) if catcher.is_var() || self.can_unify(catcher, ball) => {
                Ok(self.unify(catcher, ball))
            }
            _ => Err(exception),
        }
    }
}
