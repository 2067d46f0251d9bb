//! Calls that the debugger, the compiler, or a limit on inferences or depth, must see.
//!
//! While anything watches, every predicate is interpreted, since native code reports no calls.

use plc_ir::effects::Outside;
use plc_ir::program::PredId;
use plc_ir::pvm::{Instr, Procedure};
use plc_ir::{Functor, Term, atom, functor};
use plc_store::{Kind, Predicate};

use super::backtrace::Keeper;
use super::{Action, Callee, Step};
use crate::core::error::{Exception, Result};
use crate::machine::Machine;

/// The bit of [`Watch::scoped`] that has the depth of calls followed.
const DEPTH: i64 = 1;
/// Above that bit lies the count at which inferences run out, or zero.
const LIMIT_SHIFT: u32 = 1;
/// A library predicate is one inference, whatever helpers it calls. More of those in a row are a loop.
const FREE_HELPER_CALLS: u32 = 16;

/// How a compiler oversees the program's code that it runs.
pub(crate) struct Overseer {
    /// Sees a call before it is made. Its arguments are in the registers.
    pub step: fn(&mut Machine, PredId) -> Result<()>,
    /// Is told how many bytes that call has built.
    pub charge: fn(&mut Machine, usize),
    /// Decides on a use of the outside.
    pub touch: fn(&mut Machine, Outside) -> Result<()>,
}

/// What kind of goal a watcher has before it.
#[derive(Clone, Copy, Default)]
pub(super) struct Profile {
    /// `'$unwatched'/1`.
    is_hook: bool,
    is_helper: bool,
    /// Whether the program's own code makes the call.
    is_visible: bool,
    is_builtin: bool,
    /// Whether `prolog_frame_attribute/3` looks for such calls.
    is_sought: bool,
}

pub(super) struct Watch {
    pub overseer: Option<&'static Overseer>,
    /// An integer that is trailed, and so follows a goal through exits, retries and exceptions.
    pub scoped: Term,
    /// Whether calls go through `'$debug'/1`.
    is_debugging: bool,
    /// Whether the compiler is running the program's code.
    is_ahead: bool,
    pub keeper: Keeper,
    /// Whether one of those three watches.
    has_watcher: bool,
    /// Counts the calls made while watching.
    inferences: i64,
    /// The calls of the library's helpers since the last call that was counted.
    uncounted: u32,
}

impl Default for Watch {
    fn default() -> Watch {
        Watch {
            overseer: None,
            scoped: Term::small(0),
            is_debugging: false,
            is_ahead: false,
            keeper: Keeper::default(),
            has_watcher: false,
            inferences: 1,
            uncounted: 0,
        }
    }
}

impl Watch {
    #[inline(always)]
    pub(crate) fn is_on(&self) -> bool {
        self.scoped.bits() | u64::from(self.has_watcher) != 0
    }

    /// Must follow a change of who watches.
    pub(super) fn renew(&mut self) {
        self.has_watcher = self.is_debugging || self.is_ahead || self.keeper.is_on();
    }

    fn scoped(&self) -> i64 {
        self.scoped.as_small().expect("only integers are stored")
    }
}

impl Machine {
    #[inline(never)]
    pub(super) fn profile_of(&self, Procedure { module, functor }: Procedure, id: PredId) -> Profile {
        let name = self.program.atoms.name(functor.name());
        let is_helper =
            name.starts_with('$') || matches!(self.action(id), Action::MetaCall | Action::Control);
        let is_library = self.program.store.module(module).is_some_and(|module| module.is_library);
        Profile {
            is_hook: name == "$unwatched",
            is_helper,
            is_visible: !is_helper && !is_library,
            is_sought: self.is_sought(functor),
            is_builtin: matches!(self.program.store.predicate(id).kind, Kind::Builtin(_)),
        }
    }

    #[inline(never)]
    pub(super) fn watched_call(&mut self, procedure: Procedure, id: PredId) -> Step {
        let functor = procedure.functor;
        self.spend_on_call(id);
        if let Some(overseer) = self.control.watch.overseer.filter(|_| self.control.watch.is_ahead) {
            if let Err(stop) = (overseer.step)(self, id) {
                return self.throw(stop);
            }
            if self.control.watch.scoped() == 0
                && functor != functor!("$unwatched", 1)
                && !self.is_sought(functor)
            {
                let top = self.heap.top() as usize;
                let step = self.call_unwatched(procedure, id);
                (overseer.charge)(self, (self.heap.top() as usize).saturating_sub(top));
                return step;
            }
        }
        let (Profile { is_hook, is_helper, is_visible, is_builtin, is_sought }, action) =
            self.profile(procedure, id);
        if is_hook {
            return self.call_hooked_goal();
        }
        let watch = &mut self.control.watch;
        watch.uncounted = if is_helper { watch.uncounted.saturating_add((!is_builtin).into()) } else { 0 };
        if is_helper && (is_builtin || watch.uncounted <= FREE_HELPER_CALLS) {
            return self.go_ahead(action, procedure, id);
        }
        let (limit, watches_depth) = (watch.scoped() >> LIMIT_SHIFT, watch.scoped() & DEPTH != 0);
        watch.inferences += 1;
        if limit != 0 && watch.inferences > limit && !self.control.signals.are_held() {
            let ball = self.atom("inference_limit_exceeded");
            return self.throw(Exception::Ball(ball));
        }
        if is_visible && watches_depth {
            return match self.go_deeper(matches!(action, Action::Unify | Action::Det(_))) {
                Ok(true) => self.go_ahead(action, procedure, id),
                Ok(false) => Step::Fail,
                Err(exception) => self.throw(exception),
            };
        }
        if !(is_visible && watch.is_debugging) {
            let is_kept = is_visible && (watch.keeper.is_on() || is_sought);
            return if is_kept {
                self.call_kept(procedure, id)
            } else {
                self.go_ahead(action, procedure, id)
            };
        }
        self.regs.args[0] = self.qualified_goal(procedure);
        let functor = Functor::new(self.program.atoms.intern("$debug"), 1);
        self.call_procedure(Procedure { module: atom!("system"), functor })
    }

    /// `'$unwatched'(Goal)`: how a hook runs the goal that it was given.
    fn call_hooked_goal(&mut self) -> Step {
        match self.unpack_closure(atom!("user"), 0) {
            Ok(procedure) => {
                let Callee { id, is_internal, .. } = self.callee(procedure);
                if is_internal { self.refuse_internal_goal(id) } else { self.call_unwatched(procedure, id) }
            }
            Err(exception) => self.throw(exception),
        }
    }

    pub(super) fn call_unwatched(&mut self, procedure: Procedure, id: PredId) -> Step {
        self.go_ahead(self.action(id), procedure, id)
    }

    #[inline(always)]
    fn go_ahead(&mut self, action: Action, procedure: Procedure, id: PredId) -> Step {
        match self.call(Callee { procedure, id, action, ..Callee::default() }) {
            Step::Call if self.control.watch.is_on() => Step::Interpret,
            step => step,
        }
    }

    /// Such a predicate must stay interpreted, so that the debugger sees the goals that follow.
    pub(crate) fn starts_debugger(&self, predicate: &Predicate) -> bool {
        let is_switch = |(_, instr)| {
            let (Instr::Call(goal) | Instr::Depart(goal)) = instr else { return false };
            let name = self.program.atoms.name(goal.functor.name());
            matches!((name, goal.functor.arity()), ("trace" | "debug", 0) | ("spy" | "trace", 1))
                && self
                    .program
                    .store
                    .lookup(goal.module, goal.functor)
                    .is_none_or(|id| !self.program.store.predicate(id).is_defined())
        };
        let has_rules = !predicate.is_library && predicate.rule_count() > 0;
        has_rules && predicate.clauses().any(|(_, block)| block.clause().instructions().any(is_switch))
    }

    pub(crate) fn set_debugging(&mut self, is_on: bool) {
        self.flags.debug = is_on;
        self.control.watch.is_debugging = is_on;
        self.control.watch.renew();
    }

    pub(crate) fn set_overseer(&mut self, overseer: Option<&'static Overseer>) {
        self.control.watch.overseer = overseer;
        self.notices = overseer.map(|_| Vec::new());
    }

    /// Starts or stops showing every call to the overseer.
    pub(crate) fn watch_ahead(&mut self, is_on: bool) {
        self.control.watch.is_ahead = is_on;
        self.control.watch.renew();
    }

    /// Gives back what [`Machine::limit_inferences`] or [`Machine::watch_depth`] returned.
    pub(crate) fn set_watch(&mut self, scoped: Term) {
        let cell = &raw mut self.control.watch.scoped;
        // SAFETY: the cell lives as long as the machine.
        unsafe { self.assign(cell, scoped) };
    }

    /// Allows `count` more calls, unless an outer limit is nearer. Returns the earlier state.
    pub(crate) fn limit_inferences(&mut self, count: usize) -> Term {
        let watch = &self.control.watch;
        let (earlier, outer) = (watch.scoped, watch.scoped() >> LIMIT_SHIFT);
        let own = watch.inferences + count.min(1 << 56) as i64;
        let limit = if outer == 0 { own } else { own.min(outer) };
        self.set_watch(Term::small(limit << LIMIT_SHIFT | watch.scoped() & DEPTH));
        earlier
    }

    pub(crate) fn inference_count(&mut self) -> &mut i64 {
        &mut self.control.watch.inferences
    }

    /// Whether the limit now in force has been passed.
    pub(crate) fn is_out_of_inferences(&self) -> bool {
        let limit = self.control.watch.scoped() >> LIMIT_SHIFT;
        limit != 0 && self.control.watch.inferences > limit
    }

    /// Returns the earlier state.
    pub(crate) fn watch_depth(&mut self) -> Term {
        let earlier = self.control.watch.scoped;
        self.set_watch(Term::small(self.control.watch.scoped() | DEPTH));
        earlier
    }
}
