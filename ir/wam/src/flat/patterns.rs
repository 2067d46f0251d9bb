//! Which arguments a small search matches against one candidate after another.
//!
//! `member(house(red, X, _), Houses)` calls a copy of `member/2` that has the pattern compiled in, as a closure
//! would be. A mismatch then costs a comparison, where the general routine would be called.

use std::sync::Arc;

use plc_ir::program::PredId;
use plc_ir::{Atom, functor};

use super::builtins::type_test;
use super::closures::var_counts;
use super::flattener::Flattener;
use super::goals::{AND, IF, OR};
use super::import::Clause;
use super::{Expr, Var};
use crate::generate::key_of;

/// A larger predicate is not copied for each pattern.
const MAX_SEARCH_NODES: usize = 90;
const MAX_PATTERN_NODES: usize = 16;

#[derive(Clone, Copy)]
pub(super) struct PatternParam {
    pub position: usize,
    /// Whether a solution has been unified with it at most once, so that its anonymous variables need not be passed.
    pub is_used_once: bool,
}

/// How one clause uses the variable of a parameter.
#[derive(Default)]
struct Usage {
    /// The mentions that a pattern can take the place of.
    mentions: u32,
    unifies: bool,
    recurs: bool,
    /// Whether it is passed on to a search.
    is_searched_for: bool,
}

pub(super) fn is_pattern(argument: &Expr) -> bool {
    matches!(argument, Expr::Struct(..)) && !argument.is_larger_than(MAX_PATTERN_NODES)
}

fn may_both_match(one: &Clause, other: &Clause) -> bool {
    let differ = |(a, b)| key_of(a).zip(key_of(b)).is_some_and(|(a, b)| a != b);
    !one.head.iter().zip(other.head.iter()).any(differ)
}

impl Flattener<'_> {
    pub(super) fn pattern_params(&mut self, id: PredId) -> Arc<[PatternParam]> {
        if let Some(known) = self.pattern_params.get(&id) {
            return known.clone();
        }
        self.pattern_params.insert(id, Arc::default());
        let nodes = |clause: &Clause| clause.head.iter().chain([&clause.body]).map(Expr::size).sum::<usize>();
        let is_small = |clauses: &Arc<[Clause]>| clauses.iter().map(nodes).sum::<usize>() <= MAX_SEARCH_NODES;
        let Some(clauses) = self.clauses(id).filter(is_small) else { return Arc::default() };
        let predicate = self.program.predicate(id);
        let positions =
            (0..predicate.functor.arity()).filter(|position| !predicate.meta_args.contains(position));
        let mut params: Vec<PatternParam> = Vec::new();
        for position in positions {
            // Two patterns for one variable would have to be unified with each other.
            let is_same = |other: &PatternParam| {
                clauses.iter().any(|clause| clause.head[other.position] == clause.head[position])
            };
            if !params.iter().any(is_same) {
                params.extend(self.pattern_param(id, predicate.module, &clauses, position));
            }
        }
        let params: Arc<[PatternParam]> = params.into();
        self.pattern_params.insert(id, params.clone());
        params
    }

    /// The argument by which a predicate of the library chooses what to do with its closure, as `aggregate_all/3` does
    /// by its first. A copy that has its functor needs the closure in only one branch.
    pub(super) fn selector_param(&mut self, id: PredId) -> Option<usize> {
        let clauses = self.clauses(id).filter(|_| self.program.predicate(id).is_library)?;
        let [clause] = &clauses[..] else { return None };
        let branches = std::iter::successors(clause.body.args_of(OR), |branch| branch[1].args_of(OR));
        let tested: Vec<Expr> = branches
            .filter_map(|branch| {
                let operands = branch[0].args_of(IF)?[0].args_of(functor!("=", 2))?;
                key_of(&operands[1]).map(|_| operands[0].clone())
            })
            .collect();
        let is_selector = |param: &Expr| {
            let count = |exprs: &[Expr]| exprs.iter().filter(|expr| *expr == param).count();
            matches!(param, Expr::Var(_)) && count(&tested) > 1 && count(&clause.head) == 1
        };
        clause.head.iter().position(is_selector)
    }

    fn pattern_param(
        &mut self,
        id: PredId,
        module: Atom,
        clauses: &[Clause],
        position: usize,
    ) -> Option<PatternParam> {
        let (mut usages, mut is_used_once) = (Vec::new(), true);
        for clause in clauses {
            let Expr::Var(var) = clause.head[position] else { return None };
            let count = |expr: &Expr| var_counts(expr).get(&var).copied().unwrap_or(0);
            let in_head = clause.head.iter().map(count).sum::<u32>() - 1;
            let mut usage = Usage { unifies: in_head > 0, ..Usage::default() };
            let in_body = self.follow_uses(&clause.body, module, (id, position), var, &mut usage);
            if usage.mentions != count(&clause.body) {
                return None;
            }
            is_used_once &= in_head + in_body <= 1;
            usages.push((clause, usage));
        }
        let tries_again = |tried: &Clause| {
            usages.iter().any(|(clause, usage)| usage.recurs && may_both_match(clause, tried))
        };
        let searches = |(clause, usage): &(&Clause, Usage)| {
            usage.is_searched_for || usage.unifies && tries_again(clause)
        };
        usages.iter().any(searches).then_some(PatternParam { position, is_used_once })
    }

    /// The most unifications with `var` that one solution of the goal can rest on, or some number above one.
    fn follow_uses(
        &mut self,
        goal: &Expr,
        module: Atom,
        own: (PredId, usize),
        var: Var,
        usage: &mut Usage,
    ) -> u32 {
        let Expr::Struct(functor, args) = goal else { return 0 };
        if [AND, IF, OR].contains(functor) {
            let [first, second] = [0, 1].map(|side| self.follow_uses(&args[side], module, own, var, usage));
            return if *functor == OR { first.max(second) } else { first + second };
        }
        let mut uses = 0;
        for position in (0..args.len()).filter(|&position| args[position] == Expr::Var(var)) {
            let (callee, predicate) = self.resolve(module, *functor);
            let is_test = predicate.is_library && args.len() == 1;
            if is_test && type_test(self.program.atoms().name(functor.name())).is_some() {
            } else if *functor == functor!("=", 2) {
                (usage.unifies, uses) = (true, uses + 1);
            } else if (callee, position) == own {
                (usage.recurs, uses) = (true, uses + 1);
            } else if let Some(param) =
                self.pattern_params(callee).iter().find(|param| param.position == position)
            {
                (usage.is_searched_for, uses) = (true, uses + if param.is_used_once { 1 } else { 2 });
            } else {
                continue;
            }
            usage.mentions += 1;
        }
        uses
    }
}
