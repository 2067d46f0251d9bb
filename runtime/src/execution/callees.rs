//! From the name in a goal to what runs it, through a cache that makes symbolic calls quick.

use plc_ir::program::{PredId, goal_context, qualifies_arguments};
use plc_ir::pvm::Procedure;
use plc_ir::{Atom, Functor, Term, atom, functor};
use plc_store::{Kind, Wrapping};

use super::Step;
use super::builtin;
use super::watch::Profile;
use crate::core::Core;
use crate::core::Layer;
use crate::machine::Machine;
use crate::program::builtin_table::CallStyle;

#[derive(Clone, Copy)]
pub(crate) enum Action {
    /// Its native code if it has any, and otherwise its clauses.
    Defined,
    Unify,
    Det(builtin::Entry),
    Reentrant(builtin::Entry),
    /// `call/N`.
    MetaCall,
    /// A control construct that was built as a term.
    Control,
    /// A transparent predicate, which is told its caller's module.
    InContext,
    /// A predicate that is tabled or incremental.
    Wrapped,
    /// The debugger or a limit must see the call first.
    Watched,
}

#[derive(Clone, Copy)]
pub(crate) struct Callee {
    /// The goal as its caller names it.
    pub procedure: Procedure,
    pub id: PredId,
    pub action: Action,
    /// Whether a goal term may not call it.
    pub is_internal: bool,
    /// Whether the goal is the program's, and what it calls is not, or is watched.
    pub leaves_program: bool,
}

/// A call that waits for the run loop.
#[derive(Clone, Copy)]
pub(super) struct Special {
    pub procedure: Procedure,
    pub id: PredId,
    pub action: Action,
}

impl Default for Special {
    fn default() -> Special {
        let Callee { procedure, id, action, .. } = Callee::default();
        Special { procedure, id, action }
    }
}

/// Where a goal stands.
#[derive(Clone, Copy)]
pub(super) enum Place {
    Inner,
    Last,
    Term,
}

/// The quick ways to make a call.
#[derive(Clone, Copy)]
pub(super) enum Route {
    Predicate(PredId),
    Unify,
    Builtin(builtin::Entry),
    /// By way of [`Machine::callee`].
    Other,
}

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Entry {
    callee: Callee,
    /// The arguments to qualify with the caller's module, as a bit set.
    qualified: u64,
    epoch: u64,
    /// By [`Place`]: whether the call needs nothing but to be made.
    is_plain: [bool; 3],
    is_programs: bool,
    profile: Profile,
}

const FIRST_CACHE_BITS: u32 = 8;
const MAX_CACHE_BITS: u32 = 15;

/// It starts small, for the sake of start-up, and grows while entries keep displacing each other.
pub(crate) struct Cache {
    entries: Box<[Entry]>,
    /// Leaves the bits of a hash that number an entry.
    shift: u32,
    displaced: usize,
}

impl Default for Callee {
    /// A callee that no goal can name.
    fn default() -> Callee {
        let procedure = Procedure { module: atom!(""), functor: Functor::new(atom!(""), Functor::MAX_ARITY) };
        Callee {
            procedure,
            id: PredId(0),
            action: Action::Defined,
            is_internal: false,
            leaves_program: false,
        }
    }
}

impl Default for Cache {
    fn default() -> Cache {
        Cache::with_bits(FIRST_CACHE_BITS)
    }
}

impl Cache {
    fn with_bits(bits: u32) -> Cache {
        let (callee, profile) = Default::default();
        let unused =
            Entry { callee, qualified: 0, epoch: 0, is_plain: [false; 3], is_programs: false, profile };
        let entries = vec![unused; 1 << bits].into();
        Cache { entries, shift: u64::BITS - bits, displaced: 0 }
    }

    #[inline(always)]
    fn index_of(&self, procedure: Procedure) -> usize {
        let key = procedure.functor.bits() ^ u64::from(procedure.module.index()) << 16;
        (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> self.shift) as usize
    }

    #[inline(always)]
    fn entry(&self, procedure: Procedure) -> &Entry {
        // SAFETY: the shift leaves as many bits as it takes to number the entries.
        unsafe { self.entries.get_unchecked(self.index_of(procedure)) }
    }

    fn insert(&mut self, entry: Entry) {
        let (procedure, bits) = (entry.callee.procedure, u64::BITS - self.shift);
        self.displaced += usize::from(self.entry(procedure).callee.procedure != procedure);
        if self.displaced > 8 * self.entries.len() && bits < MAX_CACHE_BITS {
            *self = Cache::with_bits(bits + 1);
        }
        self.entries[self.index_of(procedure)] = entry;
    }
}

impl Machine {
    /// Resolves a goal whose arguments are in `regs.args`, and qualifies those that need it.
    #[inline(always)]
    pub(crate) fn callee(&mut self, procedure: Procedure) -> Callee {
        let Entry { mut callee, qualified, is_programs, .. } = *self.cached(procedure);
        if qualified != 0 {
            self.qualify_arguments(procedure.module, qualified);
        }
        if self.control.watch.is_on() {
            (callee.action, callee.leaves_program) = (Action::Watched, is_programs);
        }
        callee
    }

    #[inline(always)]
    fn cached(&mut self, procedure: Procedure) -> &Entry {
        let entry = self.control.callees.entry(procedure);
        if entry.callee.procedure != procedure || entry.epoch != self.program.store.epoch() {
            self.fill_cache(procedure);
        }
        self.control.callees.entry(procedure)
    }

    #[inline(always)]
    pub(super) fn route(&self, procedure: Procedure, place: Place) -> Route {
        let entry = self.control.callees.entry(procedure);
        if entry.callee.procedure != procedure
            || entry.epoch != self.program.store.epoch()
            || self.control.watch.is_on()
        {
            return Route::Other;
        }
        if entry.is_plain[place as usize] {
            return Route::Predicate(entry.callee.id);
        }
        match entry.callee.action {
            Action::Unify => Route::Unify,
            Action::Det(builtin) if entry.qualified == 0 => Route::Builtin(builtin),
            _ => Route::Other,
        }
    }

    /// What a watcher needs to know of a call.
    #[inline(always)]
    pub(super) fn profile(&mut self, procedure: Procedure, id: PredId) -> (Profile, Action) {
        match self.cached(procedure) {
            entry if entry.callee.id == id && !matches!(entry.callee.action, Action::Watched) => {
                (entry.profile, entry.callee.action)
            }
            _ => (self.profile_of(procedure, id), self.action(id)),
        }
    }

    /// Native code has chosen the predicate, and has qualified the arguments.
    #[inline(always)]
    pub(super) fn call_from_native(&mut self) -> Step {
        self.regs.goal_frame = self.regs.frame;
        let predicate = self.program.store.predicate(self.called());
        let is_special = matches!(predicate.kind, Kind::Builtin(_)) || predicate.wrapping != Wrapping::None;
        if is_special || self.control.watch.is_on() { self.call_special_from_native() } else { Step::Call }
    }

    #[inline(never)]
    fn call_special_from_native(&mut self) -> Step {
        let id = self.called();
        let (home, functor) =
            (self.program.store.predicate(id).module, self.program.store.predicate(id).functor);
        let procedure = Procedure { module: atom!("user"), functor };
        if !self.control.watch.is_on() {
            return self.perform(self.action(id), procedure, id);
        }
        // A watcher looks the goal up again by its name.
        let is_visible = match home {
            _ if self.program.store.predicate(id).takes_context() => false,
            _ if home == procedure.module => true,
            _ if home == atom!("system") => self.cached(procedure).callee.id == id,
            _ => self.find_predicate(procedure.module, functor) == Some(id),
        };
        self.watched_call(if is_visible { procedure } else { Procedure { module: home, functor } }, id)
    }

    #[cold]
    #[inline(never)]
    fn fill_cache(&mut self, procedure: Procedure) {
        let id = self.resolve(procedure.module, procedure.functor);
        let (predicate, action) = (self.program.store.predicate(id), self.action(id));
        let knows_module = matches!(action, Action::MetaCall | Action::Control);
        let qualifies = !knows_module && qualifies_arguments(procedure.module, predicate.module);
        let qualified = if qualifies { predicate.meta_args } else { 0 };
        let is_always_watched = procedure.functor == functor!("$unwatched", 1)
            || !predicate.is_library && self.is_sought(predicate.functor);
        let action = match action {
            _ if is_always_watched => Action::Watched,
            Action::InContext if !predicate.needs_copy_for(goal_context(procedure.module)) => Action::Defined,
            action => action,
        };
        let is_programs = !self.program.store.is_library_module(procedure.module);
        let leaves_program = is_programs && !self.is_own(id) && !matches!(action, Action::Unify);
        let callee = Callee { procedure, id, action, is_internal: predicate.is_internal, leaves_program };
        let is_plain = matches!(action, Action::Defined) && qualified == 0;
        let is_plain = [is_plain, is_plain && !leaves_program, is_plain && !callee.is_internal];
        let (epoch, profile) = (self.program.store.epoch(), self.profile_of(procedure, id));
        self.control.callees.insert(Entry { callee, qualified, epoch, is_plain, is_programs, profile });
    }

    #[inline(always)]
    pub(super) fn action(&self, id: PredId) -> Action {
        let predicate = self.program.store.predicate(id);
        let Kind::Builtin(number) = predicate.kind else {
            return match predicate.kind {
                Kind::Undefined => Action::Defined,
                _ if predicate.wrapping != Wrapping::None => Action::Wrapped,
                _ if predicate.takes_context() => Action::InContext,
                _ => Action::Defined,
            };
        };
        let entry = self.control.entries[number as usize];
        match self.builtins.get(number).map_or(CallStyle::Det, |builtin| builtin.style) {
            CallStyle::Det if predicate.functor == functor!("=", 2) => Action::Unify,
            CallStyle::Det => Action::Det(entry),
            CallStyle::Reentrant => Action::Reentrant(entry),
            CallStyle::Control if predicate.functor.name() == atom!("call") => Action::MetaCall,
            CallStyle::Control => Action::Control,
        }
    }

    #[inline(never)]
    fn qualify_arguments(&mut self, module: Atom, mut positions: u64) {
        while positions != 0 {
            let Core { heap, regs, .. } = self.core();
            let argument = &mut regs.args[positions.trailing_zeros() as usize];
            if argument.args_of::<2>(atom!(":")).is_none() {
                *argument = heap.compound(atom!(":"), &[Term::atom(module), *argument]);
            }
            positions &= positions - 1;
        }
    }
}
