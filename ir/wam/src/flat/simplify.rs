//! Local rewriting that lets the code generator see more at once.

use super::{FlatStep, Goal, Level, count_steps, size, walk};

/// The most code that is copied into each alternative of a choice.
const MAX_COPIED: usize = 40;

pub(super) fn simplify(body: &mut Vec<Goal>) {
    sequence(body, true);
}

fn cuts(goals: &[Goal], level: Level) -> bool {
    let mut found = false;
    walk(goals, &mut |goal| found |= matches!(goal, Goal::Cut(cut) | Goal::SoftCut(cut) if *cut == level));
    found
}

fn may_end_in_call(goal: &Goal) -> bool {
    count_steps(std::slice::from_ref(goal), FlatStep::is_call) > 0
}

fn splice(goals: Vec<Goal>, out: &mut Vec<Goal>) {
    for goal in goals {
        if matches!(out.last(), Some(Goal::Step(FlatStep::Fail, _, _))) {
            return;
        }
        match goal {
            Goal::Choice(mut choice)
                if choice.alternatives.len() == 1 && !cuts(&choice.alternatives[0], choice.level) =>
            {
                splice(choice.alternatives.remove(0), out);
            }
            Goal::Step(FlatStep::True, _, _) if !out.last().is_some_and(may_end_in_call) => {}
            goal => out.push(goal),
        }
    }
}

fn sequence(goals: &mut Vec<Goal>, is_last: bool) {
    splice(std::mem::take(goals), goals);
    let mut index = 0;
    while index < goals.len() {
        if let Goal::Choice(choice) = &goals[index] {
            let taken = goals_to_move_in(&goals[index + 1..], choice.alternatives.len(), is_last);
            let moved: Vec<Goal> = goals.drain(index + 1..index + 1 + taken).collect();
            let ends = is_last && index + 1 == goals.len();
            let Goal::Choice(choice) = &mut goals[index] else { unreachable!("it is a choice") };
            for alternative in &mut choice.alternatives {
                alternative.extend(moved.iter().cloned());
                sequence(alternative, ends);
            }
        }
        index += 1;
    }
}

/// How many of the goals after a choice belong in each of its alternatives instead.
///
/// A cut there commits before any choice point is made. A last call there finds its outputs still
/// unbuilt, where after a join they would be variables on the heap.
fn goals_to_move_in(rest: &[Goal], alternatives: usize, is_last: bool) -> usize {
    let is_plain = |goal: &Goal| matches!(goal, Goal::Step(step, _, _) if !step.is_call());
    let is_small = |goals: &[Goal]| size(goals) * alternatives.saturating_sub(1) <= MAX_COPIED;
    if let [before @ .., Goal::Step(..)] = rest
        && is_last
        && before.iter().all(|goal| is_plain(goal) || matches!(goal, Goal::Cut(_)))
        && count_steps(before, |step| !matches!(step, FlatStep::Unify)) <= 2
        && is_small(rest)
    {
        return rest.len();
    }
    let tests = rest.iter().take(2).take_while(|goal| is_plain(goal)).count();
    match rest.get(tests) {
        Some(Goal::Cut(_)) if is_small(&rest[..tests]) => tests + 1,
        _ => 0,
    }
}
