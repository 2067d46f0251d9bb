//! Calls in a program that may change while it runs.
//!
//! Code records which predicates it has compiled in. When one of them changes, the runtime marks
//! all that depends on it as outdated and stops entering it. What is under way at that moment finds
//! the mark before its next call, and makes that call by name.

use plc_ir::effects::{Effect, State};
use plc_ir::layout::Dependency;
use plc_ir::program::{Definition, PredId, Predicate};
use plc_ir::{Atom, Functor, atom};
use rustc_hash::FxHashSet;

use super::flattener::{Body, Flattener, Recipe};
use super::goals::{Builder, IN_MODULE};
use super::{Choice, Expr, FlatStep, Goal, ProcId, Role, Var};

/// What one call in a procedure relies on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Reliance {
    /// That a goal in this module means this predicate, as it is now.
    Predicate(Atom, PredId),
    /// On all that a copy for known closures relies on.
    Copy(ProcId),
}

impl Choice {
    /// If this is a checked call: what runs while nothing has changed.
    pub(super) fn checked_goals(&self) -> Option<&[Goal]> {
        match &self.alternatives.first()?[..] {
            [
                Goal::Step(FlatStep::IsCurrent(_) | FlatStep::IsPlain | FlatStep::HasHadNoTurn, _, _),
                _cut,
                goals @ ..,
            ] => Some(goals),
            _ => None,
        }
    }

    pub(super) fn shares_check(&self) -> bool {
        matches!(self.alternatives[0].first(), Some(Goal::Step(FlatStep::HasHadNoTurn, ..)))
    }
}

pub(super) fn remove_checks(goals: &mut [Goal]) {
    for goal in goals {
        let Goal::Choice(choice) = goal else { continue };
        if let Some(goals) = choice.checked_goals() {
            choice.alternatives = vec![goals.to_vec()];
        }
        choice.alternatives.iter_mut().for_each(|goals| remove_checks(goals));
    }
}

impl Builder<'_, '_> {
    /// `code`, which stands for `goal` in `module`, behind a check if it needs one.
    pub(super) fn checked(&mut self, code: Vec<Goal>, module: Atom, goal: Expr, callee: PredId) -> Vec<Goal> {
        let predicate = self.flattener.program.predicate(callee);
        let procedure =
            if let [Goal::Step(FlatStep::Call(proc), _, _), ..] = code[..] { Some(proc) } else { None };
        let copy = procedure.filter(|&proc| self.is_own && self.flattener.is_copy(proc));
        let may_change = if predicate.is_library {
            predicate.can_be_hidden && self.is_own && module != atom!("system") && module != predicate.module
        } else {
            procedure.is_some() || module != predicate.module
        };
        let reliances = &mut self.flattener.reliances;
        reliances.resize_with(reliances.len().max(self.id.0 + 1), FxHashSet::default);
        reliances[self.id.0].extend(may_change.then_some(Reliance::Predicate(module, callee)));
        reliances[self.id.0].extend(copy.map(Reliance::Copy));
        if !self.flattener.features.checks_calls() || !may_change && copy.is_none() {
            return code;
        }
        if let Some(shared) = self.shared_check(&code, module, &goal, callee) {
            let has_had_no_turn = vec![Goal::step(FlatStep::HasHadNoTurn, Vec::new())];
            return vec![self.cases([(has_had_no_turn, code), (vec![], vec![shared])])];
        }
        let key = if copy.is_some() { self.flattener.owner(self.id) } else { callee };
        let by_name = match goal.callable().filter(|_| predicate.is_internal) {
            // No goal term may call it, and its name never changes its meaning.
            Some((_, args)) => Goal::step(FlatStep::Runtime(callee), args.to_vec()),
            None => {
                self.system_call("call", vec![Expr::Struct(IN_MODULE, [Expr::atom(module), goal].into())])
            }
        };
        vec![
            self.cases([
                (vec![Goal::step(FlatStep::IsCurrent(key), Vec::new())], code),
                (vec![], vec![by_name]),
            ]),
        ]
    }

    /// The way by name takes more code than the call itself, so the plain calls of one predicate share it.
    fn shared_check(&mut self, code: &[Goal], module: Atom, goal: &Expr, callee: PredId) -> Option<Goal> {
        let (Goal::Step(step, passed, _), wake_points) = code.split_first()? else { return None };
        let is_plain = match *step {
            FlatStep::Call(proc) => self.flattener.recipes[proc.0].0 == Recipe::plain(callee),
            FlatStep::Builtin(builtin) => {
                builtin.predicate == callee && builtin.signature.role != Role::SeesChoices
            }
            FlatStep::Runtime(id) => id == callee,
            _ => false,
        };
        let is_shared = is_plain
            && wake_points.iter().all(|goal| matches!(goal, Goal::Choice(choice) if choice.is_wake_point()))
            && goal.callable()?.1[..] == passed[..]
            && goal.callable()?.0 == self.flattener.program.predicate(callee).functor
            && self.flattener.program.predicate(callee).meta_args.is_empty()
            && !matches!(self.flattener.recipes[self.id.0].0.body, Body::CheckedCall(_));
        let recipe = Recipe { body: Body::CheckedCall(module), ..Recipe::plain(callee) };
        is_shared.then(|| Goal::step(FlatStep::Call(self.flattener.request(recipe, None)), passed.clone()))
    }

    /// The body of the procedure that those calls share.
    pub(super) fn checked_call(&mut self, id: PredId, predicate: &Predicate, module: Atom) -> Vec<Goal> {
        let args: Vec<Expr> =
            (0..predicate.functor.arity() as u32).map(|index| Expr::Var(Var(index))).collect();
        let mut code = Vec::new();
        self.is_own = true;
        self.call_predicate(id, predicate, &args, module, &mut code);
        self.checked(code, module, Expr::apply(predicate.functor.name(), args), id)
    }

    /// Whether a call must go through the runtime, since the callee or its effect may change the program.
    pub(super) fn is_late_bound(&mut self, callee: &Predicate, args: &[Expr], module: Atom) -> bool {
        let features = self.flattener.features;
        let mut may_change = |effect: &Effect| match *effect {
            Effect::Redefines | Effect::Steers => true,
            Effect::Defines => !self.is_data(&args[0], module),
            Effect::Changes(State::Clauses, at) => {
                features.compiles_dynamic && !self.is_data(&args[at], module)
            }
            Effect::Erases => features.compiles_dynamic,
            _ => false,
        };
        features.checks_calls()
            && (callee.is_multifile && !callee.is_library || callee.effects.iter().any(&mut may_change))
    }

    /// Whether a clause is known to belong to a predicate that native code has no part of.
    fn is_data(&mut self, clause: &Expr, module: Atom) -> bool {
        const RULE: Functor = plc_ir::functor!(":-", 2);
        const MATCHING_RULE: Functor = plc_ir::functor!("=>", 2);
        match clause.callable() {
            Some((IN_MODULE, parts)) => match parts[0].as_atom() {
                None if self.flattener.features.compiles_dynamic => false,
                inner => self.is_data(&parts[1], inner.unwrap_or(module)),
            },
            Some((MATCHING_RULE, _)) if self.flattener.features.compiles_dynamic => false,
            Some((RULE, parts)) => self.is_data(&parts[0], module),
            Some((functor, _)) => {
                let (_, predicate) = self.flattener.resolve(module, functor);
                predicate.definition == Definition::Runtime && predicate.module == module
            }
            None => false,
        }
    }
}

impl Flattener<'_> {
    pub(crate) fn is_copy(&self, proc: ProcId) -> bool {
        self.recipes[proc.0].1.is_some()
    }

    /// Whether it is a copy of one of the program's predicates, or was made for such a copy.
    pub(crate) fn is_within_own_copy(&mut self, proc: ProcId) -> bool {
        let copies = std::iter::successors(Some(proc), |proc| self.recipes[proc.0].1)
            .map(|proc| &self.recipes[proc.0]);
        copies
            .into_iter()
            .any(|(recipe, parent)| parent.is_some() && !self.program.predicate(recipe.predicate).is_library)
    }

    pub(crate) fn is_copy_call(&self, step: FlatStep) -> bool {
        matches!(step, FlatStep::Call(proc) if self.is_copy(proc))
    }

    /// A predicate that relies on all that this procedure does.
    fn owner(&self, proc: ProcId) -> PredId {
        let first = std::iter::successors(Some(proc), |proc| self.recipes[proc.0].1).last();
        self.recipes[first.unwrap_or(proc).0].0.predicate
    }

    pub(crate) fn dependencies(&self) -> Vec<Dependency> {
        let mut dependencies = Vec::new();
        for proc in (0..self.reliances.len())
            .map(ProcId)
            .filter(|&proc| self.recipes[proc.0].0 == Recipe::plain(self.recipes[proc.0].0.predicate))
        {
            let caller = self.recipes[proc.0].0.predicate.0;
            let (mut pending, mut seen) = (vec![proc], FxHashSet::default());
            while let Some(part) = pending.pop() {
                for &reliance in self.reliances.get(part.0).into_iter().flatten() {
                    match reliance {
                        Reliance::Copy(copy) => pending.extend(seen.insert(copy).then_some(copy)),
                        Reliance::Predicate(module, PredId(callee)) => {
                            dependencies.push(Dependency { callee, caller, module: module.index().into() })
                        }
                    }
                }
            }
        }
        dependencies.sort_unstable();
        dependencies.dedup();
        dependencies
    }
}
