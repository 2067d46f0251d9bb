//! Divides long runs of goals into procedures of their own, so that compile time stays linear.

use rustc_hash::FxHashMap;

use super::{Expr, FlatStep, Goal, Level, Proc, ProcId, Role, Var, count_occurrences, size, walk};

/// A longer way through a sequence of goals is divided.
const MAX_LENGTH: usize = 600;
/// Of a part, and of the goals that stay in front of the first, where they may select the clause.
const PART_LENGTH: usize = 200;

/// The size of the longest way through the goals.
fn length(goals: &[Goal]) -> usize {
    let of_goal = |goal: &Goal| match goal {
        Goal::Choice(choice) => choice.alternatives.iter().map(|goals| length(goals)).max().unwrap_or(0),
        goal => size(std::slice::from_ref(goal)),
    };
    goals.iter().map(of_goal).sum()
}

/// Whether the goal means the same in another procedure.
fn can_move(goal: &Goal) -> bool {
    let (mut levels, mut can_move) = (Vec::<Level>::new(), true);
    walk(std::slice::from_ref(goal), &mut |goal| match goal {
        Goal::Choice(choice) => levels.push(choice.level),
        Goal::Cut(level) | Goal::SoftCut(level) => can_move &= levels.iter().rev().any(|own| own == level),
        Goal::Step(FlatStep::Builtin(builtin), ..) => can_move &= builtin.signature.role != Role::SeesChoices,
        Goal::Step(..) => {}
    });
    can_move
}

struct Divider<'a> {
    whole: &'a Proc,
    occurrences: FxHashMap<Var, usize>,
    /// The number of the first of `parts`.
    first: usize,
    parts: &'a mut Vec<Proc>,
}

/// Returns the parts of `procs`, which are to be numbered from `first` on.
pub(super) fn divide_large(procs: &mut [Proc], first: usize) -> Vec<Proc> {
    let mut parts = Vec::new();
    for proc in procs.iter_mut().filter(|proc| proc.is_large) {
        let mut body = std::mem::take(&mut proc.body);
        Divider { whole: proc, occurrences: count_occurrences(&body), first, parts: &mut parts }
            .divide(&mut body);
        proc.body = body;
    }
    parts
}

impl Divider<'_> {
    fn divide(&mut self, goals: &mut Vec<Goal>) {
        for goal in goals.iter_mut() {
            if let Goal::Choice(choice) = goal {
                choice.alternatives.iter_mut().for_each(|goals| self.divide(goals));
            }
        }
        if length(goals) <= MAX_LENGTH {
            return;
        }
        // Goals that a binding wakes run before the procedure is left.
        let wakes_goals = self.whole.wakes_goals;
        let belong_together = |before: &Goal, after: &Goal| {
            wakes_goals && matches!(before, Goal::Step(FlatStep::Unify, ..))
                || matches!(after, Goal::Choice(choice) if choice.is_wake_point())
        };
        let (all, mut run, mut run_length, mut kept_length) = (std::mem::take(goals), Vec::new(), 0, 0);
        for group in all.chunk_by(belong_together) {
            let stays = kept_length < PART_LENGTH || !group.iter().all(can_move);
            if stays || run_length >= PART_LENGTH {
                goals.extend(self.call_of(std::mem::take(&mut run)));
                run_length = 0;
            }
            let (list, total) =
                if stays { (&mut *goals, &mut kept_length) } else { (&mut run, &mut run_length) };
            list.extend_from_slice(group);
            *total += length(group);
        }
        goals.extend(self.call_of(run));
    }

    /// Makes a part of the goals, if there are any. Its arguments are the variables that it shares.
    fn call_of(&mut self, mut body: Vec<Goal>) -> Option<Goal> {
        body.first()?;
        let inside = count_occurrences(&body);
        let is_own = |var: &Var| var.0 as usize >= self.whole.arity && self.occurrences[var] == inside[var];
        let mut vars: Vec<Var> = inside.keys().copied().collect();
        vars.sort_unstable_by_key(|var| (is_own(var), *var));
        let shared: Vec<Var> = vars.iter().copied().filter(|var| !is_own(var)).collect();
        // One mention is left of each, in the call.
        shared.iter().for_each(|var| *self.occurrences.entry(*var).or_default() -= inside[var] - 1);
        let numbers: FxHashMap<Var, Var> = vars.iter().copied().zip((0..).map(Var)).collect();
        rename(&mut body, &numbers);
        self.parts.push(Proc {
            arity: shared.len(),
            body,
            var_count: vars.len() as u32,
            is_large: false,
            is_part: true,
            notes: vec!["a part of a long clause".into()],
            ..self.whole.clone()
        });
        let part = ProcId(self.first + self.parts.len() - 1);
        Some(Goal::step(FlatStep::Call(part), shared.into_iter().map(Expr::Var).collect()))
    }
}

fn rename(goals: &mut [Goal], numbers: &FxHashMap<Var, Var>) {
    for goal in goals {
        match goal {
            Goal::Step(_, args, ..) => {
                args.iter_mut().for_each(|arg| *arg = arg.substitute(&mut |var| Expr::Var(numbers[&var])))
            }
            Goal::Choice(choice) => choice.alternatives.iter_mut().for_each(|goals| rename(goals, numbers)),
            Goal::Cut(_) | Goal::SoftCut(_) => {}
        }
    }
}
