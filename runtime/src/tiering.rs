//! Native code for a program that keeps changing, as at a prompt.
//!
//! Everything starts in the interpreter. A query that runs for a while without changing the program
//! has it compiled. Any change sends calls back to the interpreter, and code that may still be
//! running is kept until the query ends.

use std::time::{Duration, Instant};

use plc_ir::layout::NativeProgram;
use plc_ir::program::{ClauseTerms, DataPowers, Definition, Openness, Powers, PredId, Predicate, Program};
use plc_ir::{Atom, AtomTable, Functor, Term};
use rustc_hash::FxHashSet;

use crate::engine::Engine;
use crate::machine::Machine;

/// How often a running query is looked at. Two looks without a change start the compiler.
const LOOK_INTERVAL: Duration = Duration::from_millis(15);

/// The compiler runs on the engine's native stack, which is small under a small stack limit.
const COMPILER_STACK_BYTES: usize = 4 << 20;

/// Compiled code, which is freed by dropping it.
pub type NativeCode = Box<dyn AsRef<NativeProgram>>;

/// Compiles a program so that any predicate can be called, or gives up.
pub type JitCompiler = Box<dyn FnMut(&mut dyn Program) -> Option<NativeCode> + Send>;

#[derive(Default)]
pub struct Tiering {
    compiler: Option<JitCompiler>,
    pub next_look: Option<Instant>,
    /// The versions of the program at the last look, and at the last compilation.
    seen: Option<u64>,
    compiled: Option<u64>,
    /// The newest is last.
    code: Vec<NativeCode>,
    /// Every atom that the code may hold.
    atoms: Vec<Atom>,
}

impl Tiering {
    pub fn for_each_atom(&self, visit: &mut dyn FnMut(Atom)) {
        self.atoms.iter().copied().for_each(visit);
    }
}

#[doc(hidden)]
impl Engine {
    /// Has `compiler` make native code for the top level's long queries.
    ///
    /// # Safety
    /// What it returns must be the compiled form of the program that it was given.
    pub unsafe fn set_jit_compiler(&mut self, compiler: JitCompiler) {
        let stack = self.machine.memory.native_stack();
        if stack.end - stack.start >= COMPILER_STACK_BYTES && self.machine.start_timer().is_ok() {
            self.machine.store.drop_native_on_change();
            self.machine.tiering.compiler = Some(compiler);
        }
    }
}

impl Machine {
    pub(crate) fn begin_query(&mut self) {
        self.clear_interrupt();
        if self.tiering.compiler.is_some() {
            self.tiering.seen = None;
            self.tiering.next_look = Some(Instant::now() + LOOK_INTERVAL);
            self.set_alarm();
        }
    }

    /// Frees the code that is out of date. No Prolog may be running.
    pub(crate) fn end_query(&mut self) {
        self.tiering.next_look = None;
        let is_current = self.tiering.compiled == Some(self.store.code_version());
        let outdated = self.tiering.code.len().saturating_sub(is_current.into());
        if outdated > 0 {
            self.copy_globals();
            if !is_current {
                self.detach_native();
                self.attached = None;
                self.tiering.atoms = Vec::new();
            }
            self.tiering.code.drain(..outdated);
        }
    }

    /// `nb_linkval/2` can leave a constant of compiled code in a global variable.
    fn copy_globals(&mut self) {
        for name in self.memory.globals.names().collect::<Vec<_>>() {
            if let Some(value) = self.memory.globals.get(name) {
                let copy = self.lasting_copy(value);
                self.memory.globals.set_for_good(name, copy);
            }
        }
    }

    /// Called from a poll, when an alarm has gone off.
    pub(crate) fn consider_compiling(&mut self, now: Instant) {
        if self.tiering.next_look.is_none_or(|time| now < time) {
            return;
        }
        let version = Some(self.store.code_version());
        if std::mem::replace(&mut self.tiering.seen, version) == version && self.tiering.compiled != version {
            self.compile_program_now();
            self.tiering.compiled = Some(self.store.code_version());
        }
        self.tiering.next_look = Some(Instant::now() + LOOK_INTERVAL);
    }

    fn compile_program_now(&mut self) {
        let Some(mut compiler) = self.tiering.compiler.take() else { return };
        // SAFETY: compiled code has its own copy of every term that it needs.
        let code = unsafe { self.with_scratch_heap(|machine| compiler(&mut Compilable::of(machine))) };
        self.tiering.compiler = Some(compiler);
        if let Some(code) = code {
            // SAFETY: the compiler's supplier vouched for it, and it is detached before it is freed.
            unsafe { self.attach_native((*code).as_ref()) };
            self.tiering.code.push(code);
            self.tiering.atoms = self.atoms.iter().collect();
        }
    }
}

/// The program, except that a predicate which may change it is left to the interpreter. Compiled, it
/// would go on calling the old definitions.
struct Compilable<'a> {
    machine: &'a mut Machine,
    changers: FxHashSet<PredId>,
}

impl Compilable<'_> {
    fn of(machine: &mut Machine) -> Compilable<'_> {
        machine.loader.forget_calls();
        let changers = machine.changers();
        Compilable { machine, changers }
    }
}

impl Program for Compilable<'_> {
    fn predicate(&mut self, id: PredId) -> Predicate {
        let predicate = self.machine.predicate(id);
        let definition = if self.changers.contains(&id) { Definition::Runtime } else { predicate.definition };
        Predicate { definition, ..predicate }
    }

    fn atoms(&mut self) -> &mut AtomTable {
        self.machine.atoms()
    }

    fn own_predicates(&mut self) -> Vec<PredId> {
        self.machine.own_predicates()
    }

    fn resolve(&mut self, module: Atom, functor: Functor) -> PredId {
        self.machine.resolve(module, functor)
    }

    fn clauses(&mut self, id: PredId) -> Vec<ClauseTerms> {
        self.machine.clauses(id)
    }

    fn any_name(&mut self, id: PredId, visit: &mut dyn FnMut(Atom) -> bool) -> bool {
        self.machine.any_name(id, visit)
    }

    fn start_goals(&mut self) -> Vec<(Atom, Term)> {
        self.machine.start_goals()
    }

    /// What may change the program stays in the interpreter.
    fn openness(&mut self, _has_host: bool) -> Openness {
        Openness::Closed
    }

    fn powers(&mut self, predicates: &[PredId], goals: &[(Atom, Term)]) -> Powers {
        self.machine.powers(predicates, goals)
    }

    fn data_powers(&mut self) -> DataPowers {
        self.machine.data_powers()
    }

    fn is_iso(&self) -> bool {
        self.machine.is_iso()
    }
}
