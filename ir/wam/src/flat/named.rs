//! General entries for the predicates of the library that goals built at run time seem to call.

use std::collections::BTreeSet;

use plc_ir::layout::Waking;
use plc_ir::program::{Definition, PredId};
use plc_ir::{Atom, Functor, atom};

use super::flattener::Flattener;
use super::roots::Mentions;
use super::{Expr, ProcId};

/// The arguments that a closure is taken to lack, at most.
const MAX_EXTRA_ARGUMENTS: usize = 3;
const MAX_ARITY: usize = 6;
/// The rules of a larger predicate are not read.
const MAX_CLAUSES: usize = 2000;
/// A bare atom is more often a word than a goal, so it counts only for these small modules.
const BASIC_MODULES: [&str; 5] = ["lists", "apply", "assoc", "ordsets", "pairs"];
/// The procedures that may be added, besides half as many as the program has.
const SPARE_PROCEDURES: usize = 60;

impl Flattener<'_> {
    /// What the interpreted rules among `own` mention. Hooks for expansion have had their turn.
    pub(super) fn mentions_in_rules(&mut self, own: &[(PredId, Atom)]) -> Mentions {
        let mut mentions = Mentions::default();
        for &(id, name) in own {
            let predicate = self.program.predicate(id);
            let is_hook = ["term_expansion", "goal_expansion"].contains(&self.program.atoms().name(name));
            let is_worth_reading =
                predicate.rule_count > 0 && predicate.clause_count <= MAX_CLAUSES && !is_hook;
            if is_worth_reading && (predicate.takes_context || self.clauses(id).is_none()) {
                self.program.clauses(id).iter().for_each(|clause| mentions.add(&Expr::Const(clause.body)));
            }
        }
        mentions
    }

    /// A goal may be made from anything that the `sources` mention.
    pub(super) fn add_library_roots(&mut self, sources: &[&Mentions], roots: &mut BTreeSet<ProcId>) {
        let with_arities = |name: Atom, least: usize, most: usize| {
            (least..=most).map(move |arity| Functor::new(name, arity))
        };
        let mut wanted: Vec<(Functor, bool)> = Vec::new();
        for source in sources {
            let structures = source.structures.iter().filter(|functor| functor.arity() <= MAX_ARITY);
            let goals = structures.flat_map(|&functor| {
                with_arities(functor.name(), functor.arity(), functor.arity() + MAX_EXTRA_ARGUMENTS)
                    .map(move |goal| (goal, goal != functor))
            });
            let words = source.names.iter().flat_map(|&name| with_arities(name, 1, MAX_ARITY));
            wanted.extend(goals.chain(words.map(|goal| (goal, true))));
        }
        let mut found: Vec<(bool, PredId)> = wanted
            .into_iter()
            .filter_map(|(goal, is_guess)| Some((is_guess, self.program.in_library(atom!("system"), goal)?)))
            .collect();
        found.sort_unstable();
        found.dedup();
        let limit = self.procs.len() * 3 / 2 + SPARE_PROCEDURES;
        for (is_guess, id) in found {
            if self.procs.len() < limit && self.deserves_entry(id, is_guess) {
                roots.extend(self.root(id));
                self.build_pending();
            }
        }
        if self.features.waking == Waking::Everywhere {
            self.add_unification_hooks(roots);
        }
    }

    /// Of the modules that have some code by now.
    fn add_unification_hooks(&mut self, roots: &mut BTreeSet<ProcId>) {
        let hook = Functor::new(self.program.atoms().intern("attr_unify_hook"), 2);
        let modules: BTreeSet<Atom> =
            self.procs.iter().map(|proc| self.program.predicate(proc.origin).module).collect();
        for module in modules {
            if let Some(id) =
                self.program.in_library(module, hook).filter(|&id| self.deserves_entry(id, false))
            {
                roots.extend(self.root(id));
                self.build_pending();
            }
        }
    }

    /// The features have been settled, so it must need no other.
    fn deserves_entry(&mut self, id: PredId, is_guess: bool) -> bool {
        let predicate = self.program.predicate(id);
        let is_basic = BASIC_MODULES.contains(&self.program.atoms().name(predicate.module));
        if predicate.definition != Definition::Static || predicate.is_internal || is_guess && !is_basic {
            return false;
        }
        let (needs, has) = (self.program.powers(&[id], &[]), self.features);
        (has.mutates || !needs.mutates)
            && (has.suspends || !needs.suspends)
            && (has.waking == Waking::Everywhere || !needs.constrains)
    }
}
