//! Runs the alternatives of a choice: in turn at each leaf of its decision tree, with the body of
//! an alternative generated once however many leaves reach it.

use super::Generator;
use super::levels::{LevelState, Rest, Status};
use super::lookahead::may_leave_open;
use super::path::{Path, Resolved, Slot};
use super::probe::{Condition, Demand, Probe};
use super::screen::screens;
use super::select::{Item, Leaf, Tree};
use crate::code::Style;
use crate::flat::{Choice, Expr, FlatStep, Goal, Level, Role, Var, count_occurrences, count_steps, size};

/// A body up to this size is generated for each leaf, with what is known there.
const MAX_REPEATED_BODY: usize = 4;

/// The state of one choice while its alternatives are generated.
struct Run<'c> {
    choice: &'c Choice,
    is_last: bool,
    is_soft: bool,
    /// How many choices enclose it.
    depth: usize,
    /// The temporaries from this one on were made within it.
    first_temporary: u32,
    /// By alternative: how many leaves may reach it, and the paths that wait at its shared body.
    leaf_counts: Vec<usize>,
    waiting: Vec<Vec<Path>>,
    finished: Vec<Path>,
}

impl Generator<'_, '_> {
    pub(super) fn choice(&mut self, mut path: Path, choice: &Choice, is_last: bool) -> Option<Path> {
        self.build_if_mutable(&mut path);
        let base = path.slots.clone();
        let count = choice.alternatives.len();
        let is_soft = choice
            .alternatives
            .iter()
            .flatten()
            .any(|goal| matches!(goal, Goal::SoftCut(level) if *level == choice.level));
        let depth = path.levels.len();
        let mut run = Run {
            choice,
            is_last,
            is_soft,
            depth,
            first_temporary: self.next_temporary,
            leaf_counts: vec![0; count],
            waiting: vec![Vec::new(); count],
            finished: Vec::new(),
        };
        self.index(&mut run, path, (0..count).collect(), Some(choice.level));

        for (index, goals) in choice.alternatives.iter().enumerate() {
            let waiting = std::mem::take(&mut run.waiting[index]);
            if let Some(path) = self.join(&base, waiting, &|_| false) {
                self.finish(&mut run, path, &goals[neck(goals)..]);
            }
        }
        if run.finished.len() <= 1 {
            return run.finished.pop();
        }
        let inside: Vec<Goal> = choice.alternatives.concat();
        let mut local = count_occurrences(&inside);
        local.retain(|var, count| var.0 as usize >= self.proc.arity && self.occurrences[var] == *count);
        self.join(&base, run.finished, &|var| local.contains_key(&var))
    }

    fn index(&mut self, run: &mut Run, path: Path, alternatives: Vec<usize>, id: Option<Level>) {
        let mut tree = Tree::new(run.choice, alternatives.len());
        if run.is_soft || self.outcome.code.blocks.len() > self.block_budget {
            tree.leaves.push(Leaf { path, items: alternatives.into_iter().map(Item::Alternative).collect() });
        } else {
            self.select(&mut tree, path, alternatives, &[]);
        }
        for item in tree.leaves.iter().flat_map(|leaf| &leaf.items) {
            item.members().iter().for_each(|index| run.leaf_counts[*index] += 1);
        }
        for leaf in tree.leaves {
            self.chain(run, leaf, id);
        }
    }

    fn chain(&mut self, run: &mut Run, Leaf { path: mut base, items }: Leaf, id: Option<Level>) {
        let choice = run.choice;
        let goals_of = |item: &Item| {
            if let Item::Alternative(index) = item { Some(&choice.alternatives[*index][..]) } else { None }
        };
        let Some((_, before_last)) = items.split_last() else {
            self.fail(&mut base);
            return;
        };
        // An alternative is generated once, so the choices around it must be in the same state
        // whether it is reached by a jump or by backtracking.
        if !before_last.iter().all(|item| goals_of(item).is_some_and(commits_inline)) {
            self.protect(&mut base);
        }
        let ordered: Vec<Vec<&Goal>> = items
            .iter()
            .map(|item| {
                goals_of(item).map_or(Vec::new(), |goals| tests_first(&base, goals, self.proc.wakes_goals))
            })
            .collect();
        let has_choice = items.len() > 1 && !run.is_soft;
        let probe = |goals: &Vec<&Goal>| {
            if has_choice { Probe::new(&base, goals.iter().copied()) } else { Probe::default() }
        };
        let probes: Vec<Probe> = ordered.iter().map(probe).collect();

        let screens = screens(&base, &probes);
        let is_argument = |var: Var| var.0 < run.first_temporary;
        let last_match =
            has_choice.then(|| self.look_ahead(&mut base, choice, &items, &is_argument)).flatten();

        let chain = self.new_chain(items.len());
        self.chains[chain].entries[0].label = Some(base.block);
        for (position, item) in items.iter().enumerate() {
            let entries = &mut self.chains[chain].entries[position..];
            let Some(label) = entries[0].label else { continue };
            if let Some(known) = entries[0].knowledge.take()
                && entries[1..].iter().all(|entry| entry.label.is_none())
            {
                self.adopt(&mut base, known);
            }
            let mut path = base.fork(label);
            path.has_aged |= self.chains[chain].entries[position].has_aged;
            path.may_be_resumed |= self.chains[chain].entries[position].has_aged;
            let next = position + 1;
            let status =
                if next < items.len() { Status::Virtual(Rest { chain, next }, None) } else { Status::Closed };
            path.levels.push(LevelState { id, status });
            let last_match =
                last_match.filter(|_| item.members().iter().any(|&index| may_leave_open(choice, index)));
            match item {
                Item::Group(members) => {
                    let closed = last_match.and_then(|last| self.fork_if_last(&mut path, last, position));
                    let slots = path.slots.clone();
                    if let Some(path) =
                        self.join(&slots, closed.into_iter().chain([path]).collect(), &|_| false)
                    {
                        self.index(run, path, members.clone(), None);
                    }
                }
                Item::Alternative(index) => {
                    if self.outcome.code.blocks.len() <= self.block_budget {
                        self.screen(&mut path, &screens, position);
                    }
                    let may_mutate = base.mutates && !commits_inline(&choice.alternatives[*index]);
                    if self.head(&mut path, &ordered[position], &probes, position, may_mutate).is_some() {
                        if let Some(closed) =
                            last_match.and_then(|last| self.fork_if_last(&mut path, last, position))
                        {
                            run.leaf_counts[*index] += 1;
                            self.body(run, closed, *index);
                        }
                        self.body(run, path, *index);
                    }
                }
            }
            if !goals_of(item).is_some_and(commits_inline) {
                base.forget_mutable();
            }
        }
    }

    /// Takes over what the failed alternative found out without binding anything.
    fn adopt(&self, base: &mut Path, known: Path) {
        for (var, slot) in known.slots {
            if self.is_temporary(var) || matches!(base.slots.get(&var), Some(Slot::Held(_))) {
                base.slots.insert(var, slot);
            }
        }
        base.unbound = known
            .unbound
            .into_iter()
            .filter(|var| matches!(base.slots.get(var), Some(Slot::Held(_))))
            .collect();
        base.comparisons = known.comparisons;
        base.has_bound &= known.has_bound;
    }

    /// Runs the goals up to the neck, and drops the alternatives that their success rules out.
    fn head(
        &mut self,
        path: &mut Path,
        goals: &[&Goal],
        probes: &[Probe],
        position: usize,
        may_mutate: bool,
    ) -> Option<()> {
        let mut facts: Vec<&Condition> = Vec::new();
        for (index, goal) in goals.iter().enumerate() {
            self.inline_goal(path, goal)?;
            let level = path.levels.last_mut().expect("this is an alternative");
            let Status::Virtual(mut rest, mark) = level.status else { continue };
            let known = facts.len();
            let met = probes[position].demands.iter().filter(|demand| demand.goal == index);
            // What later goals may replace inside a term says nothing about the next alternative.
            let lasts =
                |demand: &&Demand| !may_mutate || demand.is_about_roots(&|var| !self.is_temporary(var));
            facts.extend(
                met.filter(lasts)
                    .filter(|demand| mark.is_none() || demand.is_settled())
                    .map(|demand| &demand.condition),
            );
            if facts.len() > known {
                rest.next +=
                    probes[rest.next..].iter().take_while(|probe| probe.is_excluded_by(&facts)).count();
                level.status =
                    if rest.next < probes.len() { Status::Virtual(rest, mark) } else { Status::Closed };
            }
        }
        Some(())
    }

    fn body(&mut self, run: &mut Run, mut path: Path, index: usize) {
        let goals = &run.choice.alternatives[index];
        let body = &goals[neck(goals)..];
        let is_open = path.levels[run.depth..].iter().any(LevelState::is_open);
        let is_small = size(body) <= MAX_REPEATED_BODY
            && count_steps(body, FlatStep::is_call) <= usize::from(run.is_last);
        // In direct style an open alternative's failure is a jump, to a place that differs by leaf.
        if run.leaf_counts[index] == 1 || is_small || is_open && self.style == Style::Direct {
            return self.finish(run, path, body);
        }
        if is_open {
            self.protect(&mut path);
        }
        path.levels.truncate(run.depth + 1);
        run.waiting[index].push(path);
    }

    fn finish(&mut self, run: &mut Run, path: Path, body: &[Goal]) {
        if let Some(mut path) = self.sequence(path, body, run.is_last)
            && self.leave_levels(&mut path, run.depth).is_some()
        {
            run.finished.push(path);
        }
    }
}

/// Where the body begins: after the first cut, or at the first goal that is not inline.
fn neck(goals: &[Goal]) -> usize {
    let end = |(index, goal): (usize, &Goal)| match goal {
        Goal::Cut(_) | Goal::SoftCut(_) => Some(index + 1),
        Goal::Step(step, _, _) if !step.is_call() => None,
        _ => Some(index),
    };
    goals.iter().enumerate().find_map(end).unwrap_or(goals.len())
}

/// Whether the alternative cuts or fails before it could need a choice point.
fn commits_inline(goals: &[Goal]) -> bool {
    let needs_choice_point =
        |step| matches!(step, FlatStep::Builtin(builtin) if builtin.signature.role != Role::Leaves);
    let head = &goals[..neck(goals)];
    matches!(head.last(), Some(Goal::Cut(_) | Goal::Step(FlatStep::Fail, _, _)))
        && count_steps(head, needs_choice_point) == 0
}

/// The goals before the neck, with the leading unifications that cannot bind ahead of those that may.
/// Goals wake in the order of the bindings, so where there may be any, that order stays.
fn tests_first<'g>(path: &Path, goals: &'g [Goal], wakes_goals: bool) -> Vec<&'g Goal> {
    let mut ordered: Vec<&Goal> = goals[..neck(goals)].iter().collect();
    let leading = ordered.iter().take_while(|goal| matches!(goal, Goal::Step(FlatStep::Unify, _, _))).count();
    let subject = |goal: &Goal| -> Option<(Var, bool)> {
        let Goal::Step(_, args, _) = goal else { return None };
        let Resolved::Held(var) = path.resolve(&args[0]) else { return None };
        Some((var, matches!(args[1], Expr::Var(_))))
    };
    let is_test = |goal: &Goal, var: Var| {
        let Goal::Step(_, args, _) = goal else { return false };
        let ty = path.held(var).ty;
        matches!(args[1], Expr::Const(_)) && (ty.ground || !ty.may_be_var() && args[1].functor().is_none())
    };
    ordered[..leading].sort_by_key(|goal| match subject(goal) {
        subject if wakes_goals => u8::from(!subject.is_some_and(|(var, _)| is_test(goal, var))),
        Some((var, false)) if path.unbound.contains(&var) => 2,
        Some((var, false)) if path.held(var).ty.may_be_var() => 3,
        Some((var, true)) if path.held(var).ty.may_be_var() => 1,
        _ => 0,
    });
    ordered
}
