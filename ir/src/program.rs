//! A loaded program, as the back ends see it.

use crate::atom::{Atom, AtomTable};
use crate::effects::Effect;
use crate::layout::Waking;
use crate::term::{Functor, Term};

/// Larger tables are faster, and far smaller, as data behind the clause store's hash indexes.
pub const MAX_FACTS: usize = 64;

/// A predicate's number. It is the same when the compiled program runs.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct PredId(pub u32);

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Definition {
    /// Clauses that native code may take for granted.
    Static,
    /// Anything that only the runtime can call: dynamic or undefined predicates, and built-ins
    /// that leave choice points or run Prolog.
    Runtime,
    /// A deterministic built-in, by its number in [`Registers::builtins`](crate::layout::Registers).
    Builtin(u32),
}

#[derive(Clone, Debug)]
pub struct Predicate {
    /// Where it is defined, and where the goals of its clauses are resolved.
    pub module: Atom,
    pub functor: Functor,
    pub definition: Definition,
    /// Whether plc supplies it, rather than the program.
    pub is_library: bool,
    pub clause_count: usize,
    /// Of the clauses that have a body.
    pub rule_count: usize,
    /// The positions, from zero, of module-sensitive arguments: see [`qualifies_arguments`].
    pub meta_args: Vec<usize>,
    /// Whether a program may give its name another meaning. The standard's, and plc's internals, keep theirs.
    pub can_be_hidden: bool,
    /// Whether only the library's own clauses may call it, and no goal term.
    pub is_internal: bool,
    /// Whether other files may add to its clauses.
    pub is_multifile: bool,
    /// Whether it must be told the module of its caller, which only a goal term can do. If it is static, its own module needs no telling.
    pub takes_context: bool,
    /// Whether a call of it goes to `'$tabled_call'/2`, and only `'$unwrapped'/1` runs its clauses.
    pub is_tabled: bool,
    /// Those that are declared, if it is a built-in.
    pub effects: &'static [Effect],
}

/// How far a program may change its static predicates, or what its goals mean, while it runs.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default, Debug)]
pub enum Openness {
    #[default]
    Closed,
    /// By `dynamic/1`, `abolish/1`, or an assert under a name that the library has.
    Redefines,
    Loads,
}

/// What costs speed, and so is provided for only in code that may meet it.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Features {
    /// Arguments of terms may be replaced.
    pub mutates: bool,
    /// Frames may be copied into continuations.
    pub suspends: bool,
    pub waking: Waking,
    pub openness: Openness,
    /// Whether some clauses that count as [`Definition::Static`] can be asserted and retracted.
    pub compiles_dynamic: bool,
}

impl Features {
    /// For a program of which nothing is known. Its native code is dropped if it turns out to suspend.
    pub const ANY: Features = Features {
        mutates: true,
        suspends: false,
        waking: Waking::Guarded,
        openness: Openness::Loads,
        compiles_dynamic: false,
    };

    /// Whether code that is under way has to notice a change to the program.
    pub fn checks_calls(self) -> bool {
        self.openness != Openness::Closed
    }
}

#[derive(Clone, Copy, Debug)]
pub struct StretchTerms {
    pub predicate: PredId,
    /// The number of the clause that it is from.
    pub number: usize,
    pub clause: ClauseTerms,
}

/// A part of a running program that is to become native code.
#[derive(Clone, Debug)]
pub struct UnitPlan {
    /// The predicates that get a general entry.
    pub roots: Vec<PredId>,
    /// In place of roots: a stretch of a running clause, whose entry is listed under that clause's predicate.
    pub stretch: Option<StretchTerms>,
    pub features: Features,
    /// The one of [`Registers::outdated`](crate::layout::Registers) that its checks look at.
    pub mark: u32,
}

/// What some code may do, by itself or through the goals that its text shows. It is inferred from
/// the [`Effect`]s of the built-ins that it reaches.
#[derive(Clone, Default, Debug)]
pub struct Powers {
    pub constrains: bool,
    pub mutates: bool,
    pub suspends: bool,
    /// Whether other code may get a turn: through a variable goal, a dynamic predicate or a built-in.
    pub gives_turn: bool,
    /// Whether it may make a rule out of data, or run a goal that the user types.
    pub runs_data: bool,
    /// Whether the goals that were asked about call one that their text does not show.
    pub calls_unknown: bool,
    /// The program's predicates that do so.
    pub open_callers: Vec<PredId>,
}

/// What a program may do if it calls its data, beyond what its goals do.
#[derive(Clone, Copy, Default, Debug)]
pub struct DataPowers {
    /// Whether it can make a goal that is nowhere in its text, and so may do anything.
    pub makes_goals: bool,
    pub constrains: bool,
    pub mutates: bool,
    pub suspends: bool,
    /// Whether there are attributed variables already, or whole goals that make some. It only guides speed.
    pub expects_attributes: bool,
}

/// Whether a goal in module `caller` passes module-sensitive arguments to a predicate of module
/// `callee` as `caller:Argument`. One that is qualified already stays as it is.
///
/// To `system` an unqualified argument means `user`, so that programs without modules pay nothing
/// for `call/N` or `assertz/1`, and `system` passes on what it was given. Every other module
/// receives such arguments qualified.
#[inline]
pub fn qualifies_arguments(caller: Atom, callee: Atom) -> bool {
    let system = crate::atom!("system");
    caller != system && (caller != crate::atom!("user") || callee != system)
}

/// A clause as terms, which stay valid while the [`Program`] is borrowed.
#[derive(Clone, Copy, Debug)]
pub struct ClauseTerms {
    pub head: Term,
    /// `true` for a fact. A variable goal appears as `call/1`.
    pub body: Term,
}

/// The source of everything that a back end compiles.
pub trait Program {
    fn atoms(&mut self) -> &mut AtomTable;

    /// The predicates that the program's own files define, in source order.
    fn own_predicates(&mut self) -> Vec<PredId>;

    /// What a goal in `module` calls: its own definition, an import, `user`'s, or the library's.
    fn resolve(&mut self, module: Atom, functor: Functor) -> PredId;

    /// The predicate of the library that `module` has under this name. `system` has those that every module sees.
    fn in_library(&mut self, module: Atom, functor: Functor) -> Option<PredId>;

    fn predicate(&mut self, id: PredId) -> Predicate;

    /// Decompiles the clauses of a predicate.
    fn clauses(&mut self, id: PredId) -> Vec<ClauseTerms>;

    /// Whether `visit` accepts some atom or functor name in the clauses of a predicate. It builds
    /// no terms, so it suits large tables.
    fn any_name(&mut self, id: PredId, visit: &mut dyn FnMut(Atom) -> bool) -> bool;

    /// Directives, initialization goals and the start goal, with their modules.
    fn start_goals(&mut self) -> Vec<(Atom, Term)>;

    /// What the text shows of the code that the start goals reach, or of all code if a host may
    /// call any. The runtime refuses a change that running code cannot follow.
    fn openness(&mut self, has_host: bool) -> Openness;

    fn powers(&mut self, predicates: &[PredId], goals: &[(Atom, Term)]) -> Powers;

    fn data_powers(&mut self) -> DataPowers;

    /// Whether arithmetic follows the standard strictly.
    fn is_iso(&self) -> bool;
}

/// The module in which `module` means the goals that it passes to `system` unqualified.
#[inline(always)]
pub fn goal_context(module: Atom) -> Atom {
    if module == crate::atom!("system") { crate::atom!("user") } else { module }
}
