//! Keeps the cost of coroutines from a program that only may bring some in.
//!
//! The first attribute can only be made by code that the compiler has not seen. A procedure that may
//! give such code a turn is *exposed*, and wakes goals. The others are *sheltered*, and do not: from
//! the first attribute on, their callers leave them to the interpreter. Backtracking into one takes
//! back the attributes made since, except in global variables, so reading those exposes too, and
//! after a lasting assignment, which the runtime refuses if it would reach such a procedure.

use plc_ir::layout::Waking;

use super::flattener::{Flattener, Recipe};
use super::{Choice, Expr, FlatStep, Goal, Level, Proc, Var};

impl Flattener<'_> {
    pub(crate) fn shelter(&mut self) {
        if self.features.waking != Waking::Guarded {
            return;
        }
        let waking: Vec<Vec<Goal>> = self.procs.iter().map(|proc| proc.body.clone()).collect();
        self.procs.iter_mut().for_each(|proc| remove_wake_points(&mut proc.body));
        let mut is_exposed = self.giving_turn_or(|builtin| builtin.reads_globals);
        // A call by name would not lead to the clauses of a tabled predicate.
        for (proc, is_exposed) in self.procs.iter().zip(&mut is_exposed) {
            *is_exposed |= self.program.predicate(proc.origin).is_tabled;
        }
        for ((proc, waking), &is_exposed) in self.procs.iter_mut().zip(waking).zip(&is_exposed) {
            if is_exposed {
                proc.body = waking;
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
            Some(Goal::Step(FlatStep::HasWoken, _, _))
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
                Goal::Step(FlatStep::Call(callee), args, place) if !self.is_exposed[callee.0] => {
                    let place = *place;
                    let Recipe { predicate, closures, .. } = &self.recipes[callee.0].0;
                    let whole = closures.put_back(args, &mut || {
                        self.proc.var_count += 1;
                        Expr::Var(Var(self.proc.var_count - 1))
                    });
                    let level = Level(self.proc.level_count);
                    self.proc.level_count += 1;
                    let plain =
                        vec![Goal::step(FlatStep::IsPlain, Vec::new()), Goal::Cut(level), goal.clone()];
                    let interpreted = vec![Goal::Step(FlatStep::Runtime(*predicate), whole, place)];
                    *goal = Goal::Choice(Choice { level, alternatives: vec![plain, interpreted] });
                }
                _ => {}
            }
        }
    }
}
