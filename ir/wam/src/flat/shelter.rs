//! Keeps the cost of coroutines from a program that only may bring some in.
//!
//! The first attribute can only be made by code that the compiler has not seen. A procedure that may
//! give such code a turn is *exposed*, and wakes goals. The others are *sheltered*, and do not: from
//! the first attribute on, their callers leave them to the interpreter. Backtracking into one takes
//! back the attributes made since, except in global variables, so reading those exposes too.

use plc_ir::layout::Waking;
use plc_ir::program::{Definition, PredId};
use rustc_hash::FxHashMap;

use super::loader::{Loader, Recipe};
use super::{Choice, Expr, Goal, Level, Proc, Step, Var, walk_steps};

impl Loader<'_> {
    pub fn shelter(&mut self) {
        if self.features.waking != Waking::Guarded {
            return;
        }
        let waking = self.procs.clone();
        self.procs.iter_mut().for_each(|proc| remove_wake_points(&mut proc.body));
        let gives_turn = self.runtime_calls();
        let is_exposed = self.reaching(|step| match step {
            Step::Runtime(id) => gives_turn[&id],
            Step::Builtin(builtin) => builtin.signature.reads_globals,
            _ => false,
        });
        for ((proc, waking), &is_exposed) in self.procs.iter_mut().zip(waking).zip(&is_exposed) {
            if is_exposed {
                *proc = waking;
            }
            proc.wakes_goals = is_exposed;
        }
        // A call that fails its check gives a turn, so checked code is all exposed.
        for proc in self.procs.iter_mut().chain(&mut self.checked).filter(|proc| proc.wakes_goals) {
            let mut body = std::mem::take(&mut proc.body);
            Guards { proc, recipes: &self.recipes, is_exposed: &is_exposed }.add(&mut body);
            proc.body = body;
        }
    }

    /// The predicates that are left to the runtime, each with whether it may run code that is not known.
    fn runtime_calls(&mut self) -> FxHashMap<PredId, bool> {
        let mut gives_turn = FxHashMap::default();
        for proc in &self.procs {
            walk_steps(&proc.body, &mut |step, _| {
                let Step::Runtime(id) = step else { return };
                gives_turn.entry(id).or_insert_with(|| {
                    let predicate = self.program.predicate(id);
                    let is_fixed = predicate.definition == Definition::Static && !predicate.is_multifile;
                    !is_fixed || predicate.has_rules && self.program.powers(&[id], &[]).gives_turn
                });
            });
        }
        gives_turn
    }
}

fn remove_wake_points(goals: &mut Vec<Goal>) {
    goals.retain_mut(|goal| {
        let Goal::Choice(choice) = goal else { return true };
        choice.alternatives.iter_mut().for_each(remove_wake_points);
        !choice.is_wake_point()
    });
}

impl Choice {
    pub(super) fn is_wake_point(&self) -> bool {
        matches!(
            self.alternatives.first().and_then(|goals| goals.first()),
            Some(Goal::Step(Step::HasWoken, _))
        )
    }
}

struct Guards<'a> {
    proc: &'a mut Proc,
    recipes: &'a [(Recipe, Option<super::ProcId>)],
    is_exposed: &'a [bool],
}

impl Guards<'_> {
    fn add(&mut self, goals: &mut [Goal]) {
        for goal in goals {
            match goal {
                Goal::Choice(choice) => choice.alternatives.iter_mut().for_each(|goals| self.add(goals)),
                Goal::Step(Step::Call(callee), args) if !self.is_exposed[callee.0] => {
                    let Recipe { predicate, closures } = &self.recipes[callee.0].0;
                    let whole = closures.put_back(args, &mut || {
                        self.proc.var_count += 1;
                        Expr::Var(Var(self.proc.var_count - 1))
                    });
                    let level = Level(self.proc.level_count);
                    self.proc.level_count += 1;
                    let plain = vec![Goal::Step(Step::IsPlain, Vec::new()), Goal::Cut(level), goal.clone()];
                    let interpreted = vec![Goal::Step(Step::Runtime(*predicate), whole)];
                    *goal = Goal::Choice(Choice { level, alternatives: vec![plain, interpreted] });
                }
                _ => {}
            }
        }
    }
}
