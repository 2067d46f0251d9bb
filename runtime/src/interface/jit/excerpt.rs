//! The part of a running program that one unit takes in, as the compiler sees it.
//!
//! All else is left to the runtime. Whatever the compiler is told becomes an assumption of the unit.

use plc_frontend::pvm::decompile;
use plc_ir::program::StretchTerms;
use plc_ir::program::{ClauseTerms, DataPowers, Definition, Openness, Powers, PredId, Predicate, Program};
use plc_ir::pvm::Clause;
use plc_ir::{Atom, AtomTable, Functor, Heap, Term};
use plc_store::{Assumption, Kind, Wrapping};
use rustc_hash::{FxHashMap, FxHashSet};

use super::choice::{LIBRARY_CALLS, Order, weight_within};
use super::stretches::OrderedStretch;
use crate::loading::ArgumentMode;
use crate::machine::Machine;

/// No word of a clause stands for more cells than this.
const CELLS_PER_WORD: usize = 8;
const WORDS_PER_HEAP: usize = 1024;
/// A library predicate that weighs more with its helpers, such as one that opens files, has to be hot to come along.
const LIGHT_WEIGHT: usize = 400;

/// The terms of the clauses, which the compiler reads until it has finished.
#[derive(Default)]
pub(super) struct Terms(Vec<Heap>);

// SAFETY: each heap owns its cells, and they point only to each other.
unsafe impl Send for Terms {}

/// What the compiler has taken.
#[derive(Default)]
pub(super) struct Taken {
    pub assumptions: FxHashSet<Assumption>,
    pub members: Vec<PredId>,
    pub weight: usize,
    pub atoms: FxHashSet<Atom>,
    pub terms: Terms,
    /// Whether something was left out for want of room.
    pub is_cut_short: bool,
}

impl Taken {
    fn decompile(&mut self, clause: Clause) -> ClauseTerms {
        let (weight, heaps) = (clause.words().len(), &mut self.terms.0);
        self.weight += weight;
        clause.for_each_atom(|atom| _ = self.atoms.insert(atom));
        if heaps.last().is_none_or(|heap| heap.free_cells() < CELLS_PER_WORD * weight) {
            heaps.push(Heap::with_capacity(CELLS_PER_WORD * weight.max(WORDS_PER_HEAP)));
        }
        decompile(clause, heaps.last_mut().expect("there is one now"))
    }
}

pub(super) struct Excerpt<'a> {
    machine: &'a mut Machine,
    order: Order,
    /// Code that makes no checks may have only what the runtime refuses to change under it.
    takes_unsealed: bool,
    known: FxHashMap<PredId, Predicate>,
    taken: Taken,
}

impl Excerpt<'_> {
    pub(super) fn new(machine: &mut Machine, order: Order, takes_unsealed: bool) -> Excerpt<'_> {
        Excerpt { machine, order, takes_unsealed, known: FxHashMap::default(), taken: Taken::default() }
    }

    pub(super) fn into_taken(self) -> Taken {
        self.taken
    }

    /// Unless its predicate is one that must stay in the interpreter.
    pub(super) fn take_stretch(&mut self, stretch: &OrderedStretch) -> Option<StretchTerms> {
        let OrderedStretch { predicate, number, .. } = *stretch;
        (self.machine.predicate(predicate).definition == Definition::Static).then(|| {
            self.taken.assumptions.insert(Assumption::Clauses(predicate));
            let clause = self.taken.decompile(Clause::from_words(&stretch.goals.block));
            StretchTerms { predicate, number, clause }
        })
    }

    fn definition(&mut self, id: PredId, as_loaded: Definition) -> Definition {
        let is_member = self.order.members.contains(&id);
        let predicate = self.machine.program.store.predicate(id);
        let is_settled = is_member
            && predicate.kind == Kind::Dynamic
            && matches!(predicate.wrapping, Wrapping::None | Wrapping::Tabled)
            && !predicate.takes_context()
            && !self.machine.is_sought(predicate.functor)
            && !self.machine.starts_debugger(predicate);
        if as_loaded != Definition::Static && !is_settled {
            return as_loaded;
        }
        let may_take = self.takes_unsealed || predicate.is_sealed;
        if may_take && (is_member || self.make_room_for(id)) {
            Definition::Static
        } else {
            Definition::Runtime
        }
    }

    /// The library's helpers come with it: a loop without its closure compiled in gains little.
    fn make_room_for(&mut self, id: PredId) -> bool {
        let was_compiled = self.machine.jit().profile.was_compiled(id);
        let &plc_store::Predicate { is_library, calls, functor, .. } =
            self.machine.program.store.predicate(id);
        // Each unit can wake goals, and few ever do.
        if functor == plc_ir::functor!("$run_woken", 1) && !self.machine.has_attributes() {
            return false;
        }
        if is_library && (self.is_helper(id) || self.takes_closure(id)) {
            return true;
        }
        if is_library && !was_compiled && calls < LIBRARY_CALLS && !self.is_light(id) {
            return false;
        }
        let store = &self.machine.program.store;
        let predicate = store.predicate(id);
        let has_run = was_compiled || calls > 0 || store.native(id).is_some();
        let room = &mut self.order.room[usize::from(!has_run)];
        let weight = weight_within(predicate, *room);
        *room -= weight.unwrap_or(0);
        self.taken.is_cut_short |= weight.is_none() && !predicate.is_library;
        weight.is_some()
    }

    fn takes_closure(&mut self, id: PredId) -> bool {
        self.machine.argument_modes(id).iter().any(|mode| !matches!(mode, ArgumentMode::Other))
    }

    /// Whether a predicate of the library would bring few helpers with it.
    fn is_light(&mut self, id: PredId) -> bool {
        let (mut pending, mut seen, mut room) = (vec![id], FxHashSet::default(), LIGHT_WEIGHT);
        while let Some(id) = pending.pop() {
            let Some(weight) = weight_within(self.machine.program.store.predicate(id), room) else {
                return false;
            };
            room -= weight;
            let callees = self.machine.callees(id).into_iter();
            pending.extend(callees.filter(|&callee| self.is_helper(callee) && seen.insert(callee)));
        }
        true
    }

    /// A built-in has been exchanged for its twin that does not ask that hook.
    fn assume_no_exception_hook(&mut self) {
        let hook = Functor::new(self.atoms().intern("exception"), 3);
        let id = self.resolve(plc_ir::atom!("user"), hook);
        self.taken.assumptions.insert(Assumption::Clauses(id));
    }

    fn is_helper(&self, id: PredId) -> bool {
        let program = &self.machine.program;
        let functor = program.store.predicate(id).functor;
        program.atoms.name(functor.name()).starts_with('$')
            || program.store.lookup(plc_ir::atom!("system"), functor) != Some(id)
    }
}

impl Program for Excerpt<'_> {
    fn atoms(&mut self) -> &mut AtomTable {
        self.machine.atoms()
    }

    fn resolve(&mut self, module: Atom, functor: Functor) -> PredId {
        let id = self.machine.database.resolve(module, functor);
        let found = self.machine.program.store.predicate(id).is_defined().then_some(id);
        self.taken.assumptions.insert(Assumption::Meaning(module, functor, found));
        self.taken.atoms.extend([module, functor.name()]);
        id
    }

    fn in_library(&mut self, module: Atom, functor: Functor) -> Option<PredId> {
        self.machine.in_library(module, functor)
    }

    fn predicate(&mut self, id: PredId) -> Predicate {
        if let Some(known) = self.known.get(&id) {
            return known.clone();
        }
        let mut predicate = self.machine.predicate(id);
        predicate.definition = self.definition(id, predicate.definition);
        if matches!(predicate.definition, Definition::Builtin(number) if self.machine.program.store.predicate(id).builtin() != Some(number))
        {
            self.assume_no_exception_hook();
        }
        if !predicate.is_library {
            self.taken.assumptions.insert(Assumption::Declarations(id));
        }
        if predicate.definition == Definition::Static {
            self.taken.assumptions.insert(Assumption::Clauses(id));
        }
        self.known.insert(id, predicate.clone());
        predicate
    }

    fn clauses(&mut self, id: PredId) -> Vec<ClauseTerms> {
        self.taken.members.push(id);
        let clauses = self.machine.program.store.predicate(id).clauses();
        clauses.map(|(_, block)| self.taken.decompile(block.clause())).collect()
    }

    /// Code outside the unit may change, and then do anything.
    fn powers(&mut self, _: &[PredId], _: &[(Atom, Term)]) -> Powers {
        Powers { constrains: true, mutates: true, gives_turn: true, runs_data: true, ..Powers::default() }
    }

    fn data_powers(&mut self) -> DataPowers {
        DataPowers {
            makes_goals: true,
            constrains: true,
            mutates: true,
            suspends: true,
            expects_attributes: false,
        }
    }

    fn openness(&mut self, _: bool) -> Openness {
        Openness::Loads
    }

    fn own_predicates(&mut self) -> Vec<PredId> {
        self.order.roots.clone()
    }

    fn start_goals(&mut self) -> Vec<(Atom, Term)> {
        Vec::new()
    }

    fn any_name(&mut self, id: PredId, visit: &mut dyn FnMut(Atom) -> bool) -> bool {
        self.machine.any_name(id, visit)
    }

    fn is_iso(&self) -> bool {
        self.machine.is_iso()
    }
}
