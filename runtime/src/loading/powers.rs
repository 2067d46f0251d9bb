//! What the back ends ask about the effects of a program's code.

use std::ops::ControlFlow;

use plc_ir::program::{DataPowers, Openness, Powers, PredId, Program};
use plc_ir::pvm::Instr;
use plc_ir::{Atom, Functor, Term, View, atom};
use plc_store::Predicate;
use rustc_hash::FxHashSet;

use super::calls::{Node, Summary};
use super::footprint::Footprint;
use crate::core::terms::try_for_each_subterm;
use crate::machine::Machine;

impl Machine {
    pub(crate) fn powers_of(&mut self, predicates: &[PredId], goals: &[(Atom, Term)]) -> Powers {
        let (start, Footprint { constrains, mutates, suspends, gives_turn, runs_data, .. }, reached) =
            self.follow(predicates, goals);
        let mut graph = std::mem::take(&mut self.loader.calls);
        let is_open = |&id: &PredId| self.is_own(id) && graph.of_own(self, id).footprint.calls_unknown;
        let open_callers = reached.into_iter().filter(is_open).collect();
        self.loader.calls = graph;
        let runs_data = runs_data || self.formats_goals(predicates, goals);
        Powers {
            constrains,
            mutates,
            suspends: suspends || self.program.has_suspended,
            gives_turn,
            runs_data,
            calls_unknown: start.calls_unknown,
            open_callers,
        }
    }

    pub(crate) fn powers_of_data(&mut self) -> DataPowers {
        self.follow_data().0
    }

    /// The predicates that a run of the program can call, unless that may be any.
    pub(crate) fn reachable_predicates(&mut self) -> Option<FxHashSet<PredId>> {
        let (own, goals) = (self.own_predicates(), self.start_goals());
        if !self.has_own_goal() || self.loader.openness(false) == Openness::Loads {
            return None;
        }
        let (_, code, reached) = self.follow(&own, &goals);
        if !(code.calls_unknown || code.runs_data || code.loads || self.formats_goals(&own, &goals)) {
            return Some(reached);
        }
        let (data, mut reached) = self.follow_data();
        // Any list may turn out to be a goal.
        reached.extend(self.find_predicate(atom!("user"), Functor::LIST));
        (!data.makes_goals).then_some(reached)
    }

    /// What the program may do if it calls its data too, and the predicates that it then reaches.
    fn follow_data(&mut self) -> (DataPowers, FxHashSet<PredId>) {
        let (mut code, goals) = (self.own_predicates(), self.start_goals());
        let data = self.functors_in_data(&code, &goals);
        let mut whole_goals: Vec<PredId> =
            data.iter().filter_map(|&functor| self.find_predicate(atom!("user"), functor)).collect();
        whole_goals.retain(|&id| !self.is_own(id));
        let expects_attributes = self.has_attributes() || self.follow(&whole_goals, &[]).1.constrains;
        // As a closure, or after it has been taken apart, a name may get any number of arguments.
        let names: FxHashSet<Atom> =
            data.iter().map(|functor| functor.name()).filter(|&name| name != Functor::LIST.name()).collect();
        let builtins = self.builtins.all().filter_map(|builtin| {
            Some(Functor::new(self.program.atoms.lookup(builtin.name)?, builtin.arity))
        });
        for functor in builtins.filter(|functor| names.contains(&functor.name())).collect::<Vec<_>>() {
            self.resolve(atom!("system"), functor);
        }
        let mut adds_arguments = false;
        for id in self
            .program
            .store
            .predicate_ids()
            .filter(|&id| names.contains(&self.program.store.predicate(id).functor.name()))
            .collect::<Vec<_>>()
        {
            let Predicate { module, functor, is_library, .. } = *self.program.store.predicate(id);
            // Without its module in front, only what the library offers can be called.
            if is_library
                && (names.contains(&module) || self.find_predicate(atom!("user"), functor) == Some(id))
            {
                let mut graph = std::mem::take(&mut self.loader.calls);
                adds_arguments |= graph.adds_arguments(self, id);
                self.loader.calls = graph;
                code.push(id);
            }
        }
        let (_, mut all, reached) = self.follow(&code, &goals);
        all.builds_goals |= adds_arguments;
        let makes_goals = all.reads_terms || all.loads || all.builds_goals && all.makes_names;
        let Footprint { constrains, mutates, suspends, .. } = all;
        (DataPowers { makes_goals, constrains, mutates, suspends, expects_attributes }, reached)
    }

    /// Whether the program's code has a template for `format/2` that runs its argument.
    fn formats_goals(&self, predicates: &[PredId], goals: &[(Atom, Term)]) -> bool {
        let runs_goal = |text: &str| text.contains("~@");
        let is_template = |term: Term| {
            matches!(term.view(), View::Atom(_) | View::Str(_))
                && self.try_text(term).is_some_and(|text| runs_goal(text.as_str(&self.program.atoms)))
        };
        let has_template = |(_, instr)| match instr {
            Instr::Const(name) => runs_goal(self.program.atoms.name(name)),
            Instr::Boxed(words) => {
                let bytes = words[1..].iter().flat_map(|word| word.to_ne_bytes());
                bytes.clone().zip(bytes.skip(1)).any(|pair| pair == (b'~', b'@'))
            }
            _ => false,
        };
        let mut clauses = predicates
            .iter()
            .filter(|&&id| self.is_own(id))
            .flat_map(|&id| self.program.store.predicate(id).clauses());
        let find = |term| if is_template(term) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        clauses.any(|(_, block)| block.clause().instructions().any(has_template))
            || goals.iter().any(|&(_, goal)| try_for_each_subterm(goal, find).is_break())
    }

    /// The footprint of the goals alone, that of all that is reached, and the predicates among that.
    pub(super) fn follow(
        &mut self,
        predicates: &[PredId],
        goals: &[(Atom, Term)],
    ) -> (Footprint, Footprint, FxHashSet<PredId>) {
        let mut graph = std::mem::take(&mut self.loader.calls);
        let goals: Vec<_> =
            goals.iter().map(|&(module, goal)| graph.of_goal(self, module, goal, None).into()).collect();
        let mut start = Summary::of_all(&goals);
        start.calls.extend(predicates.iter().map(|&id| (Node::plain(id), None)));
        let (mut footprint, reached) = graph.reach(self, &start);
        self.loader.calls = graph;
        for &effect in predicates.iter().flat_map(|&id| self.effects(id)) {
            footprint.add_effect(self, effect, atom!("user"), &|_| None);
        }
        (start.footprint, footprint, reached)
    }

    /// Those of the atoms and structures that are arguments, in order. Lists are left out.
    fn functors_in_data(&self, own: &[PredId], goals: &[(Atom, Term)]) -> Vec<Functor> {
        let mut functors = FxHashSet::default();
        for (_, block) in own.iter().flat_map(|&id| self.program.store.predicate(id).clauses()) {
            functors.extend(block.clause().instructions().filter_map(|(_, instr)| match instr {
                Instr::Functor(functor) | Instr::LastFunctor(functor) => Some(functor),
                Instr::Const(name) => Some(Functor::new(name, 0)),
                _ => None,
            }));
        }
        for &(_, goal) in goals {
            _ = try_for_each_subterm::<()>(goal, |term| {
                functors.extend(
                    term.as_callable().map(|term| term.functor()).filter(|&functor| functor != Functor::LIST),
                );
                ControlFlow::Continue(())
            });
        }
        let mut functors: Vec<Functor> = functors.into_iter().collect();
        functors.sort_unstable();
        functors
    }
}
