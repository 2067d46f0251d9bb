//! A loaded machine as the back ends see it.

use plc_frontend::pvm::decompile;
use plc_ir::program::{ClauseTerms, Definition, PredId, Predicate, Program};
use plc_ir::{Atom, AtomTable, Functor, Term};

use crate::builtins::{Body, by_number};
use crate::machine::Machine;
use crate::store::Kind;

impl Program for Machine {
    fn atoms(&mut self) -> &mut AtomTable {
        &mut self.atoms
    }

    fn own_predicates(&mut self) -> Vec<PredId> {
        let store = &self.store;
        let is_own = |&id: &PredId| {
            let predicate = store.predicate(id);
            // A hook that the library declares is the program's once it has given it a clause.
            let is_filled_hook = || predicate.module == plc_ir::atom!("user") && predicate.clause_count() > 0;
            predicate.is_defined() && (!predicate.is_library || is_filled_hook())
        };
        let mut own: Vec<PredId> = store.predicate_ids().filter(is_own).collect();
        own.sort_by_key(|&id| {
            let source = store.predicate(id).clauses().next().and_then(|(_, block)| block.source());
            source.map(|source| (source.file, source.line))
        });
        own
    }

    fn resolve(&mut self, module: Atom, functor: Functor) -> PredId {
        Machine::resolve(self, module, functor)
    }

    fn predicate(&mut self, id: PredId) -> Predicate {
        let predicate = self.store.predicate(id);
        let definition = match predicate.kind {
            Kind::Builtin(number) if matches!(by_number(number).body, Body::Det(_)) => {
                Definition::Builtin(number)
            }
            _ if predicate.is_fixed() && !self.starts_debugger(predicate) => Definition::Static,
            _ => Definition::Runtime,
        };
        Predicate {
            module: predicate.module,
            functor: predicate.functor,
            definition,
            is_library: predicate.is_library,
            clause_count: predicate.clause_count(),
            has_rules: predicate.rule_count() > 0,
            meta_args: (0..64).filter(|position| predicate.meta_args >> position & 1 == 1).collect(),
        }
    }

    fn clauses(&mut self, id: PredId) -> Vec<ClauseTerms> {
        let clauses = self.store.predicate(id).clauses();
        clauses.map(|(_, block)| decompile(block.clause(), &mut self.heap)).collect()
    }

    fn any_name(&mut self, id: PredId, visit: &mut dyn FnMut(Atom) -> bool) -> bool {
        self.store.predicate(id).clauses().any(|(_, block)| {
            let mut is_accepted = false;
            block.clause().for_each_atom(|atom| is_accepted = is_accepted || visit(atom));
            is_accepted
        })
    }

    fn start_goals(&mut self) -> Vec<(Atom, Term)> {
        Machine::start_goals(self)
    }

    fn is_iso(&self) -> bool {
        Machine::is_iso(self)
    }
}
