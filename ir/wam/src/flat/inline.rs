//! Replaces calls of small procedures by their bodies.

use super::graph::components;
use super::simplify::simplify;
use super::{
    Choice, Expr, FlatStep, Goal, Level, Places, Proc, ProcId, Role, Var, count_steps, size, walk, walk_steps,
};

const MAX_SIZE: usize = 12;
/// For a procedure with one caller, where inlining copies nothing.
const MAX_SIZE_IF_SOLE: usize = 80;
const MAX_GROWTH_PER_CALLER: usize = 400;

pub(super) fn inline_small_procedures(procs: &mut [Proc], roots: &[ProcId], places: &mut Places) {
    let mut edges = Vec::new();
    for (caller, proc) in procs.iter().enumerate() {
        walk_steps(&proc.body, &mut |step, _| {
            if let FlatStep::Call(callee) = step {
                edges.push((caller, callee.0));
            }
        });
    }
    let mut uses = vec![0; procs.len()];
    let callees = edges.iter().map(|edge| edge.1).chain(roots.iter().map(|root| root.0));
    callees.for_each(|callee| uses[callee] += 1);

    let mut inlinable: Vec<Option<Proc>> = vec![None; procs.len()];
    for (members, is_recursive) in components(procs.len(), &edges) {
        for index in members {
            let proc = &mut procs[index];
            let mut body = std::mem::take(&mut proc.body);
            let mut budget = MAX_GROWTH_PER_CALLER;
            expand(&mut body, proc, &inlinable, &mut budget, places);
            if budget < MAX_GROWTH_PER_CALLER {
                simplify(&mut body);
            }
            proc.body = body;
            if !is_recursive && is_worth_inlining(proc, uses[index] == 1) {
                inlinable[index] = Some(proc.clone());
            }
        }
    }
}

fn is_worth_inlining(proc: &Proc, has_one_caller: bool) -> bool {
    let sees_choices =
        |step| matches!(step, FlatStep::Builtin(builtin) if builtin.signature.role == Role::SeesChoices);
    let calls = count_steps(&proc.body, FlatStep::is_call);
    let mut branches = 0;
    walk(&proc.body, &mut |goal| {
        if let Goal::Choice(choice) = goal {
            branches += choice.alternatives.len().saturating_sub(1);
        }
    });
    // Branches that end in calls would meet again in the caller, which costs what the call did.
    let is_straight = branches == 0 || calls == 0 && branches <= 3;
    let fits = if has_one_caller {
        size(&proc.body) <= MAX_SIZE_IF_SOLE
    } else {
        size(&proc.body) <= MAX_SIZE && calls <= 1
    };
    // The copies of a continuation share the variables that were passed, so those have to exist.
    !proc.may_suspend && is_straight && fits && count_steps(&proc.body, sees_choices) == 0
}

fn expand(
    goals: &mut [Goal],
    host: &mut Proc,
    inlinable: &[Option<Proc>],
    budget: &mut usize,
    places: &mut Places,
) {
    for goal in goals {
        match goal {
            Goal::Choice(choice) => choice
                .alternatives
                .iter_mut()
                .for_each(|goals| expand(goals, host, inlinable, budget, places)),
            Goal::Step(FlatStep::Call(callee), args, call) => {
                // The runtime has to tell the choice points of sheltered code from the others.
                let is_alike = |callee: &&Proc| callee.wakes_goals == host.wakes_goals;
                let Some(callee) = inlinable[callee.0].as_ref().filter(is_alike) else {
                    continue;
                };
                let Some(left) = budget.checked_sub(1 + size(&callee.body)) else { continue };
                *budget = left;
                let call = *call;
                *goal = instance(callee, args, host);
                places.inline(std::slice::from_mut(goal), call);
            }
            _ => {}
        }
    }
}

fn instance(callee: &Proc, args: &[Expr], host: &mut Proc) -> Goal {
    let (first_var, first_level) = (host.var_count, host.level_count);
    host.var_count += callee.var_count;
    host.level_count += callee.level_count + 1;
    let note = format!("{} is inlined", callee.name);
    if !host.notes.contains(&note) {
        host.notes.push(note);
    }
    let params = (first_var..).map(|index| Expr::Var(Var(index)));
    let mut goals: Vec<Goal> = params.zip(args).map(|(param, arg)| Goal::unify(param, arg.clone())).collect();
    goals.extend(renumbered(&callee.body, first_var, first_level));
    if goals.is_empty() {
        goals.push(Goal::step(FlatStep::True, Vec::new()));
    }
    Goal::Choice(Choice { level: Level(host.level_count - 1), alternatives: vec![goals] })
}

fn renumbered(goals: &[Goal], vars: u32, levels: u32) -> Vec<Goal> {
    let rename = |expr: &Expr| expr.substitute(&mut |var| Expr::Var(Var(var.0 + vars)));
    let renumber = |goal: &Goal| match goal {
        Goal::Step(step, args, place) => Goal::Step(*step, args.iter().map(rename).collect(), *place),
        Goal::Cut(level) => Goal::Cut(Level(level.0 + levels)),
        Goal::SoftCut(level) => Goal::SoftCut(Level(level.0 + levels)),
        Goal::Choice(choice) => Goal::Choice(Choice {
            level: Level(choice.level.0 + levels),
            alternatives: choice.alternatives.iter().map(|goals| renumbered(goals, vars, levels)).collect(),
        }),
    };
    goals.iter().map(renumber).collect()
}
