//! A loaded machine as the back ends see it.

use plc_ir::effects::Effect;
use plc_ir::program::{ClauseTerms, DataPowers, Definition, Openness, Powers, PredId, Predicate, Program};
use plc_ir::{Atom, AtomTable, Functor, Term};
use plc_store::{Kind, Wrapping};

use crate::execution::UNDEFINED_GLOBAL;
use crate::machine::Machine;
use crate::program::builtin_table::CallStyle;

impl Program for Machine {
    fn atoms(&mut self) -> &mut AtomTable {
        &mut self.program.atoms
    }

    fn own_predicates(&mut self) -> Vec<PredId> {
        let store = &self.program.store;
        let mut own: Vec<PredId> = store.predicate_ids().filter(|&id| self.is_own(id)).collect();
        own.sort_by_key(|&id| {
            let source = store.predicate(id).clauses().next().and_then(|(_, block)| block.source());
            source.map(|source| (source.file, source.line))
        });
        own
    }

    fn resolve(&mut self, module: Atom, functor: Functor) -> PredId {
        self.database.resolve(module, functor)
    }

    fn in_library(&mut self, module: Atom, functor: Functor) -> Option<PredId> {
        let store = &self.program.store;
        store.lookup(module, functor).filter(|&id| store.predicate(id).is_library)
    }

    fn predicate(&mut self, id: PredId) -> Predicate {
        let predicate = self.program.store.predicate(id);
        // The run loop sees only the calls that are made as goal terms.
        let needs_goal_term = predicate.needs_copy_for(predicate.module)
            || !predicate.is_library && self.is_sought(predicate.functor);
        let takes_context = predicate.takes_context() || needs_goal_term;
        let definition = match predicate.kind {
            Kind::Builtin(number) if let Some(number) = self.inline_form(number) => {
                Definition::Builtin(number)
            }
            _ if self.loader.needs_interpreter || self.flags.need_interpreter() => Definition::Runtime,
            _ if needs_goal_term || predicate.wrapping == Wrapping::ByProgram => Definition::Runtime,
            _ if predicate.is_fixed() && !self.starts_debugger(predicate) => Definition::Static,
            _ => Definition::Runtime,
        };
        Predicate {
            module: predicate.module,
            functor: predicate.functor,
            definition,
            is_library: predicate.is_library,
            clause_count: predicate.clause_count(),
            rule_count: predicate.rule_count(),
            meta_args: (0..64).filter(|position| predicate.meta_args >> position & 1 == 1).collect(),
            can_be_hidden: self.can_be_hidden(id),
            is_internal: predicate.is_internal,
            is_multifile: predicate.is_multifile,
            takes_context,
            is_tabled: predicate.wrapping == Wrapping::Tabled,
            effects: self.effects(id),
        }
    }

    fn clauses(&mut self, id: PredId) -> Vec<ClauseTerms> {
        self.clause_terms(id)
    }

    fn any_name(&mut self, id: PredId, visit: &mut dyn FnMut(Atom) -> bool) -> bool {
        self.program.store.predicate(id).clauses().any(|(_, block)| {
            let mut is_accepted = false;
            block.clause().for_each_atom(|atom| is_accepted = is_accepted || visit(atom));
            is_accepted
        })
    }

    fn start_goals(&mut self) -> Vec<(Atom, Term)> {
        Machine::start_goals(self)
    }

    fn openness(&mut self, has_host: bool) -> Openness {
        self.loader.openness(has_host)
    }

    fn powers(&mut self, predicates: &[PredId], goals: &[(Atom, Term)]) -> Powers {
        self.powers_of(predicates, goals)
    }

    fn data_powers(&mut self) -> DataPowers {
        self.powers_of_data()
    }

    fn is_iso(&self) -> bool {
        self.flags.iso
    }
}

impl Machine {
    /// The built-in that compiled code may call in the middle of a clause, in place of this one.
    ///
    /// One that runs Prolog only to ask `exception/3` for a global variable has a twin that does
    /// not, named with a `$` in front. That serves a program which has no such hook. So does
    /// one that reads terms, for a program with no parser of quasi quotations.
    fn inline_form(&self, number: u32) -> Option<u32> {
        let builtin = self.builtins.get(number)?;
        if builtin.style == CallStyle::Det {
            return Some(number);
        }
        let twin = self.builtins.find(&format!("${}", builtin.name), builtin.arity).map(|(number, _)| number);
        twin.filter(|_| {
            if builtin.effects.contains(&Effect::ReadsTerms) {
                return !self.parses_quotations();
            }
            self.exception_hook().is_none() && self.program.atoms.lookup(UNDEFINED_GLOBAL).is_none()
        })
    }
}
