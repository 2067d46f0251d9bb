//! Whether a program may change its own static predicates while it runs.
//!
//! The answer decides whether native code checks its calls. If it is too hopeful, the runtime
//! refuses the change with an error, so it costs speed or an error, and never a wrong answer.

use plc_ir::effects::Effect;
use plc_ir::program::{Openness, PredId};
use plc_ir::{Atom, atom};
use plc_store::Kind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::calls::{CallGraph, Summary};
use super::footprint::{Footprint, Part};
use crate::machine::Machine;

impl Machine {
    /// `footprint` is that of some code, and `own` are the predicates of the program.
    pub(super) fn openness_of(
        &mut self,
        graph: &mut CallGraph,
        footprint: &Footprint,
        own: &[PredId],
    ) -> Openness {
        let runs_data = footprint.calls_unknown || !footprint.defines.is_empty();
        if footprint.loads || runs_data && self.mentions_built_in(own, Effect::Loads) {
            return Openness::Loads;
        }
        let mut target = |part: &Part| Some(self.find_predicate(part.module, part.functor()?));
        let redefined: Vec<_> = footprint.redefines.iter().map(&mut target).collect();
        let defined: Vec<_> = footprint.defines.iter().map(&mut target).collect();
        let is_fixed = |id: PredId| self.program.store.predicate(id).kind != Kind::Dynamic;
        let redefines = redefined.iter().any(|found| found.is_none_or(|id| id.is_some_and(is_fixed)));
        let may_hide = defined.iter().flatten().flatten().any(|&id| self.is_hideable(id))
            || defined.contains(&None) && (footprint.reads_terms || self.mentions_library_name(graph, own));
        let may_be_told = footprint.calls_unknown
            && (footprint.reads_terms || self.mentions_built_in(own, Effect::Redefines));
        if redefines || may_hide || may_be_told { Openness::Redefines } else { Openness::Closed }
    }

    fn count_mentions(&self, own: &[PredId], counts: &mut FxHashMap<Atom, isize>) {
        for (_, block) in own.iter().flat_map(|&id| self.program.store.predicate(id).clauses()) {
            block
                .clause()
                .for_each_atom(|name| counts.get_mut(&name).into_iter().for_each(|count| *count += 1));
        }
    }

    pub(super) fn names_of_builtins(&self, effect: Effect) -> Vec<Atom> {
        let builtins = self.builtins.all().filter(|builtin| builtin.effects.contains(&effect));
        builtins.filter_map(|builtin| self.program.atoms.lookup(builtin.name)).collect()
    }

    /// Whether a goal with this effect may be kept as data.
    fn mentions_built_in(&self, own: &[PredId], effect: Effect) -> bool {
        let names = self.names_of_builtins(effect).into_iter().filter(|&name| name != atom!("."));
        let mut counts = names.map(|name| (name, 0)).collect();
        self.count_mentions(own, &mut counts);
        counts.values().any(|&count| count > 0)
    }

    /// Whether the name of a library predicate that the program calls also occurs as data.
    fn mentions_library_name(&mut self, graph: &mut CallGraph, own: &[PredId]) -> bool {
        let summaries: Vec<std::sync::Arc<Summary>> = own.iter().map(|&id| graph.of_own(self, id)).collect();
        let mut counts = FxHashMap::default();
        for (node, _) in summaries.iter().flat_map(|summary| &summary.calls) {
            if self.is_hideable(node.id) {
                *counts.entry(self.program.store.predicate(node.id).functor.name()).or_default() -= 1;
            }
        }
        let own_names: FxHashSet<Atom> =
            own.iter().map(|&id| self.program.store.predicate(id).functor.name()).collect();
        self.count_mentions(own, &mut counts);
        counts.iter().any(|(name, &count)| count > 0 && !own_names.contains(name))
    }

    fn is_hideable(&self, id: PredId) -> bool {
        self.is_replaceable(id) && self.can_be_hidden(id)
    }
}
