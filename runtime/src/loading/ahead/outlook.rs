//! What a directive may do, as far as that can be told in its place.

use std::ops::ControlFlow;

use plc_ir::effects::{Effect, State};
use plc_ir::program::PredId;
use plc_ir::{Atom, Functor, Term, atom};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Footprint, Part, StartGoal};
use crate::core::terms::try_for_each_subterm;
use crate::loading::directives::LOADING_FLAGS;
use crate::loading::footprint::{EXPANSION_HOOKS, LOAD_HOOK, SEARCH_PATHS};
use crate::machine::Machine;

#[derive(Default)]
pub(super) struct Outlook {
    pub footprint: Footprint,
    /// The predicates that it may call.
    pub callees: FxHashSet<PredId>,
    /// Whether it may load a file or declare something, if only by a goal that is data.
    pub may_steer: bool,
}

/// The names that steer a load, and who mentions them.
#[derive(Default)]
pub(super) struct Steering {
    names: FxHashSet<Atom>,
    /// With the generation of the predicate that was searched.
    mentions: FxHashMap<PredId, (u64, bool)>,
    /// Whether a directive has had one as data, which it may pass on to a later one.
    is_at_large: bool,
}

impl Machine {
    pub(super) fn outlook_of(&mut self, start: StartGoal) -> Outlook {
        let mut graph = std::mem::take(&mut self.loader.calls);
        let summary = graph.of_goal(self, start.module, start.goal, None);
        let (mut footprint, callees) = graph.reach(self, &summary);
        self.loader.calls = graph;
        if footprint.calls_unknown {
            footprint.changes.insert(Part { module: start.module, ..Part::any(State::Clauses) });
        }
        let may_steer =
            footprint.steers || footprint.loads || self.may_steer_by_data(start.goal, &footprint, &callees);
        Outlook { footprint, callees, may_steer }
    }

    /// The names among `callees` that the program has not defined so far. `module` may yet hide those of the library.
    pub(super) fn open_names(&self, module: Atom, callees: &FxHashSet<PredId>) -> Vec<(Atom, Functor)> {
        let open = callees.iter().filter(|&&id| !self.is_own(id)).map(|&id| self.program.store.predicate(id));
        let names =
            open.map(|callee| (if callee.is_library { module } else { callee.module }, callee.functor));
        names.filter(|&(module, functor)| !self.has_own_clauses(module, functor)).collect()
    }

    pub(super) fn has_own_clauses(&self, module: Atom, functor: Functor) -> bool {
        let mut found =
            self.program.store.scopes(module).filter_map(|scope| self.program.store.lookup(scope, functor));
        found.any(|id| self.is_own(id) && self.program.store.predicate(id).clause_count() > 0)
    }

    /// Whether a goal, a clause or a flag that the text does not show in its place may be one that steers.
    fn may_steer_by_data(&mut self, goal: Term, footprint: &Footprint, callees: &FxHashSet<PredId>) -> bool {
        let mut steering = std::mem::take(&mut self.ahead().steering);
        if steering.names.is_empty() {
            steering.names = self.steering_names();
        }
        let Steering { names, mentions, is_at_large } = &mut steering;
        let find = |term: Term| match term.as_callable() {
            Some(term) if names.contains(&term.name()) => ControlFlow::Break(()),
            _ => ControlFlow::Continue(()),
        };
        *is_at_large |= try_for_each_subterm(goal, find).is_break();
        let mentions_one = |&id: &PredId| {
            let predicate = self.program.store.predicate(id);
            let known = mentions.get(&id).filter(|known| known.0 == predicate.generation()).copied();
            let (_, found) = known.unwrap_or_else(|| {
                let mut found = false;
                for (_, block) in predicate.clauses() {
                    block.clause().for_each_atom(|name| found |= names.contains(&name));
                }
                (predicate.generation(), found)
            });
            mentions.insert(id, (predicate.generation(), found));
            found
        };
        let is_opaque =
            [State::Clauses, State::Flag].into_iter().any(|state| footprint.changes.has_unnamed(state));
        let may_steer = is_opaque
            && (*is_at_large
                || footprint.makes_names && footprint.calls_unknown
                || callees.iter().filter(|&&id| self.is_own(id)).any(mentions_one));
        self.ahead().steering = steering;
        may_steer
    }

    fn steering_names(&mut self) -> FxHashSet<Atom> {
        let mut names: FxHashSet<Atom> =
            LOADING_FLAGS.iter().map(|flag| self.program.atoms.intern(flag)).collect();
        names.extend(EXPANSION_HOOKS.into_iter().chain(SEARCH_PATHS).chain([LOAD_HOOK]));
        names.extend(
            [Effect::Steers, Effect::Loads].into_iter().flat_map(|effect| self.names_of_builtins(effect)),
        );
        let predicates = self.program.store.predicate_ids().map(|id| self.program.store.predicate(id));
        names.extend(predicates.filter(|found| found.is_declaration).map(|found| found.functor.name()));
        names.remove(&atom!("."));
        names
    }
}
