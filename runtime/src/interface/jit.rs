//! How the prompt gets native code from a compiler that the runtime does not have.

use plc_ir::program::{ClauseTerms, DataPowers, Definition, Openness, Powers, PredId, Predicate, Program};
use plc_ir::{Atom, AtomTable, Functor, Term};
use rustc_hash::FxHashSet;

use super::engine::Engine;
use crate::execution::tiering::NativeCode;
use crate::machine::Machine;

/// Compiles a program so that any predicate can be called, or gives up.
pub type JitCompiler = Box<dyn FnMut(&mut dyn Program) -> Option<NativeCode> + Send>;

#[doc(hidden)]
impl Engine {
    /// Has `compiler` make native code for the top level's long queries.
    ///
    /// # Safety
    /// What it returns must be the compiled form of the program that it was given.
    pub unsafe fn set_jit_compiler(&mut self, mut compiler: JitCompiler) {
        let compile = move |machine: &mut Machine| {
            let code = compiler(&mut Compilable::of(machine));
            machine.loader.forget_calls();
            code
        };
        // SAFETY: the caller promises the same.
        unsafe { self.machine.start_tiering(Box::new(compile)) };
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
